# The momentum-histogram has a peak for each surface, as the exact one does. With beads: 1 the valley fills in.
title: A wave packet splits at an avoided crossing, by the spin path integral
seed: 1
samples: 100000
model: { name: tully-1-tanh }
initial: { state: { diabatic: 0 }, position: [-6], momentum: [10.954451150103322], width: [1] }
method:
  name: spin-path-integral
  beads: 4
  momentum-distribution: { from: 3, to: 14, bins: 22 }
  stop-outside: { x: { below: -6, above: 6 } }
time: { step: 8, end: 40000 }
