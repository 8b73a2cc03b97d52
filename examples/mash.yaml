title: Relaxation to equilibrium by the two MASH methods, in a classical bath
beta: 1
samples: 8000
model:
  potential: [[1, 0.5], [0.5, -1]]
  baths:
    - operator: [[1, 0], [0, -1]]
      debye: { reorganisation: 0.5, cutoff: 1, highest: 4, modes: 160 }
initial: { state: { diabatic: 0 }, bath: { sampling: classical } }
method: { name: mash }
time: { step: 0.1, end: 60, every: 2 }
scan:
  method.name: [mash, multi-state-mash, fssh2, ehrenfest] # in equilibrium, state 0 has 0.134
