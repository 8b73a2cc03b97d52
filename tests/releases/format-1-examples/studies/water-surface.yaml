# The free-energy surfaces of Menzeleev, Ananth and Miller (2011), over the energy gap of the water and over the
# electron's centroid (point 0) or its share of beads on the acceptor (point 1). They have not been run in full.
# Their 2.0e9 steps cost about 5,100 core-hours with native kernels and 22,000 with WebAssembly, at the times that
# `npm run bench -- water` measures on an AVX2 core.
title: Free-energy surfaces of electron transfer in 430 waters
seed: 1
temperature: 300 K
model: { name: electron-in-water, parameters: { epsilon: 0 } }
method:
  name: free-energy
  beads: 1024
  variable: z
  second-variable: gap
  kink: { coordinate: z, from: 3.25 angstrom, to: -3.25 angstrom }
  windows:
    - from: -3.575 angstrom
      to: 3.575 angstrom
      count: 43
      spring: 169.7 kcal/mol/angstrom^2
      second: &gap { from: -130 kcal/mol, to: 150 kcal/mol, count: 15, spring: 0.023 kcal/mol^-1 }
    - centres: [-2.925 angstrom, -2.7625 angstrom, 2.7625 angstrom, 2.925 angstrom]
      spring: 452.5 kcal/mol/angstrom^2
      second: *gap
  chains: 8
  estimator: wham
  bins: 5
  sampling:
    step: 3
    masses: { x: 3300, y: 3300, z: 3300 }
    burn-in: 8 ps
    duration: 6.25 ps
    redraw: 100 fs
    every: 25 fs
scan:
  - method.variable: z
  - method.variable: mean((1 - tanh(0.66147 * z)) / 2)
    method.windows:
      - centres: [0.0006, 0.001, 0.0014, 0.0018, 0.00225, 0.00281, 0.00352, 0.0044, 0.0055, 0.00687, 0.00859, 0.0107, 0.0134, 0.0168, 0.021]
        spring: [23800, 23800, 23800, 18800, 12000, 7670, 4910, 3140, 2010, 1290, 824, 527, 338, 216, 138]
        second: *gap
      - centres: [0.0262, 0.0328, 0.041, 0.0512, 0.064, 0.08]
        spring: [88.5, 56.6, 36.2, 23.2, 14.8, 9.5]
        second: *gap
      - { from: 0.1, to: 0.525, count: 18, spring: 6.08, second: *gap }
