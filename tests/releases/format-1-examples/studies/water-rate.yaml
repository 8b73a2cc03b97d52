# Table VI of Menzeleev, Ananth and Miller (2011). It has not been run in full.
# Its 7.0e8 steps cost about 1,800 core-hours with native kernels and 7,500 with WebAssembly, at the times that
# `npm run bench -- water` measures on an AVX2 core.
# The variable is the share of the beads that have left the donor: 1 less the paper's f_b. The paper's own windows are
# six widths apart and would be refused; these are those of validation/explicit-electron.yaml.
title: Electron transfer in 430 waters, in seven cases of the driving force
seed: 1
samples: 400
temperature: 300 K
model: { name: electron-in-water }
method:
  name: rpmd-rate
  beads: 1024
  variable: mean((1 - tanh(0.66147 * z)) / 2)
  kink: { coordinate: z, from: 3.25 angstrom, to: -3.25 angstrom }
  surface: 0.5
  windows:
    - centres: [0.0006, 0.001, 0.0014, 0.0018, 0.00225, 0.00281, 0.00352, 0.0044, 0.0055, 0.00687, 0.00859, 0.0107, 0.0134, 0.0168, 0.021]
      spring: [23800, 23800, 23800, 18800, 12000, 7670, 4910, 3140, 2010, 1290, 824, 527, 338, 216, 138]
    - centres: [0.0262, 0.0328, 0.041, 0.0512, 0.064, 0.08]
      spring: [88.5, 56.6, 36.2, 23.2, 14.8, 9.5]
    - { from: 0.1, to: 0.525, count: 18, spring: 6.08 }
  chains: 8
  sampling:
    step: 3
    masses: { x: 3300, y: 3300, z: 3300 }
    burn-in: 8 ps
    duration: 20 ps
    redraw: 100 fs
    every: 10 fs
    between-releases: 100 fs
    releases-per-chain: 10
time: { step: 0.1, end: 1650, every: 75 }
scan:
  - { model.parameters.epsilon: 0, method.surface: 0.5, method.windows.2.to: 0.525, method.windows.2.count: 18 }
  - { model.parameters.epsilon: 0.1, method.surface: 0.3, method.windows.2.to: 0.325, method.windows.2.count: 10 }
  - { model.parameters.epsilon: 0.2, method.surface: 0.2, method.windows.2.to: 0.225, method.windows.2.count: 6 }
  - { model.parameters.epsilon: 0.3, method.surface: 0.04, method.windows.2.to: 0.1, method.windows.2.count: 1 }
  - { model.parameters.epsilon: 0.4, method.surface: 0.02, method.windows.2.to: 0.1, method.windows.2.count: 1 }
  - { model.parameters.epsilon: 0.6, method.surface: 0.02, method.windows.2.to: 0.1, method.windows.2.count: 1 }
  - { model.parameters.epsilon: 0.7, method.surface: 0.02, method.windows.2.to: 0.1, method.windows.2.count: 1 }
