# relative-difference: that of the wave function grows as 1/hbar, and those of the densities stay near 2e-3.
title: The error of a fixed step against hbar (Example 6.2)
model:
  coordinates: { x: { mass: 1 }, y: { mass: 1 } }
  potential: (x + y)^2 / 2
method:
  name: ehrenfest-liouville
  hbar: 0.00390625
  order: 1
  quantum:
    coordinate: x
    grid: { from: -3.141592653589793, to: 3.141592653589793, points: 4096 }
    amplitude: exp(-5 * (x + 0.1)^2)
    action: sin(x)
    normalise: false
  classical:
    grid: { from: -6.283185307179586, to: 6.283185307179586, points: 128 }
    momentum-grid: { from: -6.283185307179586, to: 6.283185307179586, points: 128 }
    density: if(max(abs(y), abs(p_y)) < 1, exp(-1 / (1 - y^2) - 1 / (1 - p_y^2)), 0)
  courant-limit: 1.2 # the longer steps pass 1 in empty corners
  compare-steps: [0.01]
time: { step: 0.000390625, end: 0.4 }
scan:
  - { method.hbar: 0.015625, method.quantum.grid.points: 1024, time.step: 0.0015625 }
  - { method.hbar: 0.0078125, method.quantum.grid.points: 2048, time.step: 0.00078125 }
  - { method.hbar: 0.00390625, method.quantum.grid.points: 4096, time.step: 0.000390625 }
  - { method.hbar: 0.001953125, method.quantum.grid.points: 8192, time.step: 0.0001953125 }
  - { method.hbar: 0.0009765625, method.quantum.grid.points: 16384, time.step: 9.765625e-05 }
  - { method.hbar: 0.00048828125, method.quantum.grid.points: 32768, time.step: 4.8828125e-05 }
