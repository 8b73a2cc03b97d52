title: Every method for states in a bath beside the exact answer, for a biased two-level system, hot and cold
samples: 20000
beta: 0.5
model:
  potential: [[1, 1], [1, -1]]
  baths:
    - operator: [[1, 0], [0, -1]]
      debye: { reorganisation: 0.25, cutoff: 1, highest: 20, modes: 100 }
initial: { state: { diabatic: 0 } }
time: { step: 0.02, end: 10, every: 0.5 }
output: { results: [diabatic-population] }
scan:
  beta: [0.5, 5]
  method.name: [heom, ehrenfest, fssh, fssh2, mash, multi-state-mash, ring-polymer-hopping, mmst, spin-mapping, sqc, pldm, spin-pldm, decide]
