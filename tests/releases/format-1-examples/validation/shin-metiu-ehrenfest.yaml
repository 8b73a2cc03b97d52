# The final position of the proton: -0.141404, 0.869654.
title: The converged Ehrenfest trajectory of the Shin-Metiu model
model: { name: shin-metiu }
initial: { position: [0.5, 1.5, 0, 0] }
method:
  name: ehrenfest
  order: 8
  wavefunction:
    grid: { x: { from: -10, to: 10, points: 64 }, y: { from: -10, to: 10, points: 64 } }
    level: 2
time: { step: 0.125, end: 170, every: 17 }
