# distance: from the run of 16 steps to those of 8 and of 32.
title: Convergence of every composition on the Shin-Metiu model
model: { name: shin-metiu }
initial: { position: [0.5, 1.5, 0, 0] }
method:
  name: ehrenfest
  wavefunction:
    grid: { x: { from: -10, to: 10, points: 32 }, y: { from: -10, to: 10, points: 32 } }
    level: 2
    compare-steps: [0.25, 0.0625]
time: { step: 0.125, end: 2 }
scan:
  - { method.order: 2, method.composition: optimal }
  - { method.order: 4, method.composition: triple-jump }
  - { method.order: 4, method.composition: suzuki }
  - { method.order: 6, method.composition: triple-jump }
  - { method.order: 6, method.composition: suzuki }
  - { method.order: 6, method.composition: optimal }
  - { method.order: 8, method.composition: optimal }
  - { method.order: 10, method.composition: optimal }
