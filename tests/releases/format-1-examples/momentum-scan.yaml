# Width and time follow the momentum k: width 10/k, and 1600 steps to the time 80000/k.
# transmission on state 1: 0.104, 0.047, 0.334, 0.646, 0.292. The exact values are 0.186, 0.058, 0.245, 0.640, 0.299.
title: Transmission against momentum for Tully's dual avoided crossing
samples: 20000
model: { name: tully-2 }
initial: { state: { adiabatic: 0 }, position: [-15] }
method: { name: fssh2 }
scan:
  - { initial.momentum: [16], initial.width: [0.625], time: { step: 3.125, end: 5000 } }
  - { initial.momentum: [20], initial.width: [0.5], time: { step: 2.5, end: 4000 } }
  - { initial.momentum: [25], initial.width: [0.4], time: { step: 2, end: 3200 } }
  - { initial.momentum: [30], initial.width: [0.3333333], time: { step: 1.6666667, end: 2666.6667 } }
  - { initial.momentum: [40], initial.width: [0.25], time: { step: 1.25, end: 2000 } }
