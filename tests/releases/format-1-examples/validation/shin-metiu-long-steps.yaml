# distance: 0.0912, 0.374, 1.441. Only the two-time-step method has a reversal-error, of 5.29.
title: Two and three time steps against the geometric integrator
model: { name: shin-metiu }
initial: { position: [0.5, 1.5, 0, 0] }
method:
  name: ehrenfest
  wavefunction:
    grid: { x: { from: -10, to: 10, points: 64 }, y: { from: -10, to: 10, points: 64 } }
    level: 2
    compare-steps: [8.5]
    reversibility: true
time: { step: 17, end: 170 }
scan:
  method.wavefunction.integrator: [three-time-step, two-time-step, vtv]
