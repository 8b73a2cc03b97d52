# The final position of the proton: -0.094, 0.853; level-population of level 1: 0.493.
title: Exact dynamics of the proton and the electron of the Shin-Metiu model
model: { name: shin-metiu }
initial: { position: [0.5, 1.5, 0, 0], width: [0.16970563, 0.16970563, 1, 1] } # the electron's entries are not used
method:
  name: wavepacket
  grid:
    - { from: -1.2, to: 1.5, points: 28 }
    - { from: -0.2, to: 2.5, points: 28 }
    - { from: -8, to: 8, points: 32 }
    - { from: -7.5, to: 8.5, points: 32 }
  electrons: { coordinates: [x, y], level: 2 }
time: { step: 0.1, end: 170, every: 17 }
