title: The S2 band of pyrazine in four modes, by trajectories and exactly
samples: 100000
model: { name: pyrazine, parameters: { modes: 4, excitation: 4.4 eV } } # this adds S0, and the dipole from it to S2
initial: { state: { diabatic: 0 } }
method:
  # The damping, a lifetime of 30 fs, stands for the twenty modes that are left out.
  spectrum: { from: 3.9 eV, to: 5.9 eV, points: 201, damping: 0.022 eV }
  grid:
    - { from: -10, to: 10, points: 40 }
    - { from: -9.5, to: 9.5, points: 40 }
    - { from: -7.5, to: 6.5, points: 27 }
    - { from: -6.5, to: 5.5, points: 20 }
time: { step: 0.5 fs, end: 100 fs, every: 2 fs }
scan:
  method.name: [wavepacket, pldm, spin-pldm]
