title: Model I of Ananth (2013), by fifty thousand trajectories
seed: 1
samples: 200
beta: 1
model: { name: displaced-oscillators }
method: { name: mv-rpmd, beads: 4, trajectories: 250, biased: true }
time: { step: 0.05, end: 4, every: 0.5 }
