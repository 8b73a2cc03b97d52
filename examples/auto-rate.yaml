# rate-tst 2.280e-8 and rate 9.37e-9, within 3 standard errors.
title: Rate over a double well to 3%, with windows that place themselves
samples: 1e6 # the most pairs of trajectories that the target may release
target: { result: rate, relative: 0.03 }
temperature: 300 K
model:
  parameters: { barrier: 2085 cm^-1, x0: 1.996958 }
  coordinates: { x: { mass: 1836 } }
  potential: barrier * ((x/x0)^2 - 1)^2
method:
  name: rpmd-rate
  variable: x
  reactant: -2
  product: 2
  windows: auto
  friction: 0.004556 # a rate, acting during release
time: { step: 20, end: 6000, every: 200 }
