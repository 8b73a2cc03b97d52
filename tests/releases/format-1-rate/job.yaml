title: A rate that was stopped among its releases
seed: 6
samples: 12000
temperature: 300 K
model:
  parameters: { barrier: 2085 cm^-1, x0: 1.996958 }
  coordinates: { x: { mass: 1836 } }
  potential: barrier * ((x/x0)^2 - 1)^2
method:
  name: rpmd-rate
  beads: 2
  variable: x
  surface: 0
  reactant: below
  windows: [{ from: -2.8, to: 0.56, count: 13, spring: 0.04 }]
  chains: 4
  sampling: { step: 20, burn-in: 10000, duration: 100000, records: 60 }
  friction: 0.004556
time: { step: 20, end: 6000, every: 1000 }
