title: Windows and partial linearisation beside the exact answer, for a biased two-level system in a Debye bath
beta: 0.5
samples: 20000
model:
  potential: [[1, 1], [1, -1]]
  baths:
    - operator: [[1, 0], [0, -1]]
      debye: { reorganisation: 0.25, cutoff: 1, highest: 20, modes: 100 }
initial: { state: { diabatic: 0 } }
method: { name: sqc }
time: { step: 0.02, end: 10, every: 0.2 }
scan:
  method.name: [heom, sqc, pldm, spin-pldm]
