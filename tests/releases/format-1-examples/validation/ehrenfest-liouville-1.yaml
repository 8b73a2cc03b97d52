# relative-difference of the phase-space density: 1.65e-3, 1.69e-3, 1.70e-3, as in Table 1 of Fang, Jin and Sparber.
title: A step of 0.01 against one of hbar/10 (Example 6.1)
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
    amplitude: exp(-25 * (x + 0.2)^2)
    action: -log(2 * cosh(5 * (x + 0.2))) / 5
    normalise: false
  classical:
    grid: { from: -6.283185307179586, to: 6.283185307179586, points: 128 }
    momentum-grid: { from: -6.283185307179586, to: 6.283185307179586, points: 128 }
    density: if(max(abs(y), abs(p_y)) < 1, exp(-1 / (1 - y^2) - 1 / (1 - p_y^2)), 0)
  compare-steps: [0.01]
time: { step: 0.000390625, end: 0.5 }
scan:
  - { method.hbar: 0.00390625, method.quantum.grid.points: 4096, time.step: 0.000390625 }
  - { method.hbar: 0.0009765625, method.quantum.grid.points: 16384, time.step: 9.765625e-05 }
  - { method.hbar: 0.000244140625, method.quantum.grid.points: 65536, time.step: 2.44140625e-05 }
