# Every stage of examples/studies/water-rate.yaml, with 64 molecules and two windows by the dividing surface.
# It is far too short for a rate, and its warnings say so.
title: A short run of the atomistic electron-transfer rate
seed: 1
samples: 8
temperature: 300 K
model: { name: electron-in-water, parameters: { molecules: 64, box: 14 angstrom } }
method:
  name: rpmd-rate
  beads: 1024
  variable: mean((1 + tanh(0.66147 * z)) / 2)
  kink: { coordinate: z, from: 3.25 angstrom, to: -3.25 angstrom }
  surface: 0.5
  reactant: above
  windows: [{ centres: [0.495, 0.505], spring: 19.04 }]
  chains: 8
  sampling:
    step: 10
    burn-in: 8000
    duration: 4000
    between-releases: 200
    redraw: 200
    masses: { x: 1600, y: 1600, z: 1600 }
time: { step: 0.1, end: 90, every: 10 }
