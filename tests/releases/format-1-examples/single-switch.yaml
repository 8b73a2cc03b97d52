# adiabatic-population of state 1 at the fifth, eighth and last output: 0.272, 0.144, 0.743. Exactly: 0.264, 0.137, 0.743.
title: Three passages through a Jahn-Teller cone, by branching trajectories
model: { name: jahn-teller, parameters: { h: 0.01 } }
initial: { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.07071068, 0.07071068] }
method: { name: single-switch, sampling: grid, largest-momentum: 400 }
time: { step: 0.0213758, end: 2.13758, every: 0.213758 }
