title: The absorption of an exciton dimer at room temperature, by trajectories and exactly
temperature: 300 K
samples: 10000
model:
  potential: [[0, 0, 0], [0, 12400 cm^-1, -200 cm^-1], [0, -200 cm^-1, 12520 cm^-1]]
  dipole: [[0, 1, 0.3], [1, 0, 0], [0.3, 0, 0]]
  baths:
    - { state: 1, debye: { reorganisation: 35 cm^-1, cutoff: 106 cm^-1, highest: 2000 cm^-1, modes: 40 } }
    - { state: 2, debye: { reorganisation: 35 cm^-1, cutoff: 106 cm^-1, highest: 2000 cm^-1, modes: 40 } }
initial: { state: { diabatic: 0 } }
method: { name: pldm, spectrum: { from: 11700 cm^-1, to: 13200 cm^-1, points: 101 } }
time: { step: 1 fs, end: 400 fs, every: 5 fs }
scan:
  method.name: [heom, pldm, spin-pldm]
