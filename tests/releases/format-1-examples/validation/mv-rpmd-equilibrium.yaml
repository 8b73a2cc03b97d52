title: The equilibrium of model I of Ananth (2013), by two million sweeps
seed: 1
samples: 128
beta: 1
model: { name: displaced-oscillators }
method: { name: mv-rpmd, beads: 4, sweeps: 16000 }
