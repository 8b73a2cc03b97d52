title: The correlation of populations in model IV of Ananth and Miller, by ten million Herman-Kluk pairs
seed: 1
samples: 256
beta: 1
model: { name: one-mode-spin-boson }
method: { name: pi-st, beads: 4, sweeps: 40000, representation: herman-kluk, trajectories: 40000 }
time: { step: 0.05, end: 2, every: 0.5 }
