title: Internal conversion in pyrazine with four modes, by trajectories and exactly
samples: 20000
model: { name: pyrazine, parameters: { modes: 4 } }
initial: { state: { diabatic: 1 } }
method:
  grid:
    - { from: -10, to: 10, points: 40 }
    - { from: -9.5, to: 9.5, points: 40 }
    - { from: -7.5, to: 6.5, points: 27 }
    - { from: -6.5, to: 5.5, points: 20 }
time: { step: 0.25 fs, end: 120 fs, every: 4 fs }
output: { results: [diabatic-population] }
scan:
  method.name: [wavepacket, ehrenfest, fssh, fssh2, afssh, mash, multi-state-mash, mmst, spin-mapping, sqc, pldm, spin-pldm]
