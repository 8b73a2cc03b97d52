# Final adiabatic-population of state 1: 0.568 on this coarse mesh, 0.458 with cells half as wide, and 0.440 in the limit.
title: One passage through a cone, by densities on a grid in phase space
model: { name: jahn-teller, parameters: { h: 0.01, confinement: 0 } }
initial: { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.07071068, 0.07071068] }
method:
  name: eulerian-hopping
  grid: [{ from: -1, to: 1, points: 20 }, { from: -0.5, to: 0.5, points: 10 }]
  momentum-grid: [{ from: -200, to: 0, points: 20 }, { from: -100, to: 100, points: 20 }]
time: { step: 0.02, end: 0.7, every: 0.1 }
