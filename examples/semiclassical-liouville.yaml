# diabatic-population of state 1 at t = 300 and 600: 0.024, 0.105. The paper has 30 points a side, and runs to t = 3000.
title: Predissociation by three coupled ensembles of trajectories
model: { name: exponential-morse }
initial: { state: { diabatic: 0 }, position: [5.7], width: [0.111803399] }
method: { name: semiclassical-liouville, points: 15, density: { from: 5, to: 8, points: 61 } }
time: { step: 5, end: 600, every: 60 }
