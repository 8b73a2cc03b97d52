# The exact momentum-distribution is 0.53, 0.02 and 0.52 at 17.9, 18.9 and 19.9: a peak for each electronic state.
title: Two momentum peaks from a weakly filtered semiclassical propagator
seed: 1
samples: 8192
model: { name: symmetric-crossing }
initial: { state: { diabatic: 0 }, position: [-5], momentum: [19.9], width: [1.4142135623730951] }
method:
  name: mqc-ivr
  estimator: all-pairs
  filter: 0.1
  momentum-distribution: { from: 16.4, to: 21.4, points: 11 }
time: { step: 10, end: 3000 }
