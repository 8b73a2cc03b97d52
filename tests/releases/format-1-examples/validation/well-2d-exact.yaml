# Final adiabatic-population of state 1: 0.2201. On the paper's grid of 256 x 128 the packet aliases, and gives 0.425.
title: Exact wave packet on the two-dimensional well
model: { name: well-2d }
initial: { state: { adiabatic: 0 }, position: [-8, 0], momentum: [20, 0], width: [0.70710678, 0.70710678] }
method:
  name: wavepacket
  grid: [{ from: -15, to: 15, points: 640 }, { from: -10, to: 10, points: 256 }]
time: { step: 2, end: 1300, every: 100 }
