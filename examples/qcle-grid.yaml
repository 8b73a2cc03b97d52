# At t = 4 the adiabatic-density is 0.02137, and the diabatic-population of state 0 is 0.539.
title: Two levels on an oscillator, from a mixed state, on a grid in phase space
model: { name: coupled-oscillator }
method:
  name: qcle-grid
  grid: [{ from: -10, to: 10, points: 64 }]
  momentum-grid: [{ from: -10, to: 10, points: 64 }]
  initial-density:
    - ["exp(-(x^2 + p_x^2)) / (2*pi)", 0]
    - [0, "exp(-(x^2 + p_x^2) / 4) / (8*pi)"]
  probe: { position: [-1], momentum: [1], states: [0, 0] }
time: { step: 0.025, end: 4, every: 1 }
