title: DECIDE with three listed bath modes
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
method: { name: decide }
time: { step: 0.02, end: 10, every: 0.5 }
