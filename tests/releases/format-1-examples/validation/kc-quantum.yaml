# The windows close in on the kinked paths, first in y and then in s. The reactant's well is at s = -1.198.
title: KC-RPMD with a quantum solvent and bath
seed: 1
samples: 2000
temperature: 460 K
model: { name: kc-a3 }
method:
  name: kc-rpmd
  beads: 16
  nuclei: quantum
  penalty: 0.031623
  second-variable: s
  windows:
    - { centres: [-0.5], spring: 0.01, second: { centres: [-0.9, -0.15, 0], spring: [0.005, 0.012, 0.035] } }
    - { centres: [0], spring: 0.03, second: { centres: [0], spring: 0.07 } }
    - { centres: [0], spring: 0.5, second: { centres: [0], spring: 0.5 } }
  chains: 8
  sampling: { step: 1, duration: 3000000, records: 20000 }
time: { step: 0.25, end: 16500, every: 375 }
