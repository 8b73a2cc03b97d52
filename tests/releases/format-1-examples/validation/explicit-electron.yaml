# Case I of model SB2. The variable is the share of the beads that have left the donor, which lies at q > 0.
# A window's width is an eighth of its centre, up to 0.0125, which resolves the narrow peak of the reactant.
title: Electron transfer with a ring polymer of 1,024 beads
seed: 1
samples: 1024
temperature: 300 K
model: { name: electron-sb2 }
method:
  name: rpmd-rate
  beads: { q: 1024 }
  variable: mean((1 - tanh(0.66147 * q)) / 2)
  kink: { coordinate: q, from: 5.15, to: -5.15 }
  surface: 0.5
  windows:
    - centres: [0.0006, 0.001, 0.0014, 0.0018, 0.00225, 0.00281, 0.00352, 0.0044, 0.0055, 0.00687, 0.00859, 0.0107, 0.0134, 0.0168, 0.021]
      spring: [23800, 23800, 23800, 18800, 12000, 7670, 4910, 3140, 2010, 1290, 824, 527, 338, 216, 138]
      redraw: 15 # kink pairs are born and die here, which takes frequent kicks and a long time
      duration: 50000
    - centres: [0.0262, 0.0328, 0.041, 0.0512, 0.064, 0.08]
      spring: [88.5, 56.6, 36.2, 23.2, 14.8, 9.5]
    - { from: 0.1, to: 0.525, count: 18, spring: 6.08 }
  chains: 8
  sampling:
    step: 0.2
    burn-in: 1200
    duration: 15000
    redraw: 300
    every: 7.5
    between-releases: 300
    masses: { s: 0.05 } # a light solvent follows the electron at once
time: { step: 0.125, end: 1500, every: 75 }
