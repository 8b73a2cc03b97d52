# Final adiabatic-population of state 1: 0.023 by hopping, 0.0297 exactly. The widths are those of the ground state.
title: Hopping against the exact wave packet at a conical intersection
samples: 20000
model: { name: lvc-2d }
initial: { state: { adiabatic: 1 }, position: [15.525, 0], momentum: [0, 0], width: [8.035824, 8.651607] }
time: { step: 2, end: 1100, every: 100 }
scan:
  - method: { name: fssh2 }
  - method:
      name: wavepacket
      grid: [{ from: -80, to: 80, points: 256 }, { from: -50, to: 50, points: 128 }]
