# The barrier stands in free space, so the rate is a velocity. Far from it, a few soft windows are enough.
title: Tunnelling through the Eckart barrier by RPMD
seed: 1
samples: 4000
beta: 1082.208
model: { name: eckart }
method:
  name: rpmd-rate
  beads: 32
  variable: x
  surface: 0
  asymptote: -4
  windows:
    - { centres: [-4.2, -3.5, -2.8, -2.1], spring: 0.004, every: 200, redraw: 1600, duration: 1600000 }
    - { from: -1.8, to: 0.2, count: 21, spring: 0.12 }
  chains: 8
  estimator: wham
  sampling: { redraw: 400, every: 100, duration: 800000, records: 8000 }
time: { step: 8, end: 2400, every: 80 }
