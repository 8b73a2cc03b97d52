# Three bath modes, listed one by one. With `method: { name: ehrenfest }` the same job gives the mean-field curve.
title: Spin mapping with three listed bath modes
seed: 4
samples: 40000
beta: 2
model:
  potential: [[0.5, 1], [1, -0.5]]
  baths:
    - { operator: [[1, 0], [0, -1]], frequencies: [0.5, 1, 2], couplings: [0.1, 0.25, 0.4] }
initial:
  state: { diabatic: 0 }
  bath: { sampling: wigner, centre: origin }
method: { name: spin-mapping, sphere: W, sampling: focused } # or sampling: full
time: { step: 0.02, end: 10, every: 0.5 }
