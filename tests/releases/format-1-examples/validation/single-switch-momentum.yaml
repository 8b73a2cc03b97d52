# momentum-at-minima, times h: 1.61, 1.87 and 3.37 for initial momenta of 0, -100 and -300.
title: Single switch hopping against the initial momentum
model: { name: jahn-teller }
initial: { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
method: { name: single-switch, sampling: grid, largest-momentum: 400, bins: 20 }
time: { step: 0.0213758, end: 2.13758, every: 0.213758 }
scan:
  initial.momentum.0: [0, -50, -100, -200, -300]
