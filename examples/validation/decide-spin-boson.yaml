title: The cold spin-boson model of Liu and Hanna (2018)
samples: 10000
beta: 12.5
model:
  name: spin-boson
  parameters: { bias: 0, tunnelling: -0.4, kondo: 0.09, cutoff: 1, highest: 5, modes: 100 }
initial: { state: { diabatic: 0 } }
method: { name: decide }
observables: { sz: [[1, 0], [0, -1]] }
time: { step: 0.0625, end: 20, every: 5 }
