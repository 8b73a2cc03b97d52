# A packet on the upper surface of Tully's first model, with no transitions. Part of it lacks the energy to leave the well.
title: Classical motion on one surface
samples: 10000
model: { name: tully-1 }
initial: { state: { adiabatic: 1 }, position: [-1], momentum: [3], width: [0.5] }
method: { name: adiabatic, state: 1 }
observables: { outside: "if(abs(x) > 3, 1, 0)" }
time: { step: 5, end: 5000, every: 250 }
