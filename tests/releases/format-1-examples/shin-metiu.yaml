# Final level-population of levels 1 and 2: 0.489 and 0.511.
title: Ehrenfest dynamics through a conical intersection, with the electron on a grid
model: { name: shin-metiu }
initial: { position: [0.5, 1.5, 0, 0] } # the electron's entries are not used, as it starts on a level
method:
  name: ehrenfest
  order: 4
  wavefunction:
    grid: { x: { from: -10, to: 10, points: 48 }, y: { from: -10, to: 10, points: 48 } }
    level: 2
time: { step: 0.125, end: 170, every: 34 }
