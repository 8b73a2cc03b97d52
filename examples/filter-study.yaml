# Choose the longest slice, and then the lowest bound, that leave the observable unchanged.
# The exact sz at t = 2 and 4 is 0.277 and -0.633.
title: Convergence of qcle-trotter in the slice and the filter
samples: 20000
beta: 3
model:
  name: spin-boson
  parameters: { tunnelling: -0.3333333333333333, kondo: 0.1, cutoff: 1, highest: 3, modes: 200 }
initial: { state: { diabatic: 0 } }
method: { name: qcle-trotter }
observables: { sz: [[1, 0], [0, -1]] }
time: { step: 0.0625, end: 4, every: 1 }
scan:
  method.slice: [0.25, 0.5, 1]
  method.filter: [3, 10, none]
