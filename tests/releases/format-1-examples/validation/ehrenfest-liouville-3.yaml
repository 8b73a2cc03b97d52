# relative-difference: those of the densities halve with the step. The reference run takes some minutes.
title: Convergence in time at hbar = 1/8192 (Example 6.3)
model:
  coordinates: { x: { mass: 1 }, y: { mass: 1 } }
  potential: (x + y)^2 / 2
method:
  name: ehrenfest-liouville
  hbar: 0.0001220703125
  order: 1
  quantum:
    coordinate: x
    grid: { from: -3.141592653589793, to: 3.141592653589793, points: 131072 }
    amplitude: exp(-5 * (x + 0.1)^2)
    action: sin(x)
    normalise: false
  classical:
    grid: { from: -6.283185307179586, to: 6.283185307179586, points: 128 }
    momentum-grid: { from: -6.283185307179586, to: 6.283185307179586, points: 128 }
    density: if(max(abs(y), abs(p_y)) < 1, exp(-1 / (1 - y^2) - 1 / (1 - p_y^2)), 0)
  courant-limit: 1.5 # the longer steps pass 1 in empty corners
  compare-steps: [0.0125, 0.00625, 0.003125, 0.0015625, 0.00078125, 0.000390625]
time: { step: 4.8828125e-06, end: 0.4 }
