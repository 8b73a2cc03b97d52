title: Thermal correlation functions of the one-mode spin-boson model
seed: 1
samples: 1000000
beta: 1
model: { name: one-mode-spin-boson, parameters: { bias: 0, tunnelling: 1 } }
method: { name: mmst, sampling: thermal, split: traceless, integrator: mint }
time: { step: 0.1, end: 20, every: 0.5 }
