title: Model I of Ananth and Miller, by twenty million sweeps
seed: 1
samples: 128
temperature: 8 K
model: { name: coupled-wells }
method: { name: pi-st, beads: 8, sweeps: 156250 }
