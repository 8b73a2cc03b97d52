title: Energy transfer in the FMO complex at 77 and 300 K, by trajectories and exactly
samples: 4000
temperature: 300 K
model: { name: fmo }
initial: { state: { diabatic: 0 } }
time: { step: 1 fs, end: 1 ps, every: 50 fs }
output: { results: [diabatic-population] }
scan:
  temperature: [77 K, 300 K]
  method.name: [heom, ehrenfest, fssh2, multi-state-mash, mmst, spin-mapping, sqc, pldm, spin-pldm]
