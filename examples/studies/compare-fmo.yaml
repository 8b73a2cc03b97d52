# Run it again with --set "temperature=77 K". The PLDM methods are noisy with seven states.
# fssh and ring-polymer-hopping are left out: their coupling vectors miss the narrow crossings here at any affordable step.
title: Energy transfer in the FMO complex, by trajectories and exactly
samples: 16000
temperature: 300 K
model: { name: fmo }
initial: { state: { diabatic: 0 } }
time: { step: 1 fs, end: 1 ps, every: 50 fs }
output: { results: [diabatic-population] }
scan:
  - { method.name: heom }
  - { method.name: ehrenfest }
  - { method.name: fssh2, samples: 8000 }
  - { method.name: multi-state-mash }
  - { method.name: mmst, samples: 8000 }
  - { method.name: spin-mapping }
  - { method.name: sqc }
  - { method.name: pldm, samples: 64000 }
  - { method.name: spin-pldm, samples: 128000 }
