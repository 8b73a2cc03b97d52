# Example 6.1 of Fang, Jin and Sparber. Final position: -0.04414646 for x, and 0.00599822 for y.
title: A semiclassical wave function in the mean field of a classical density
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
time: { step: 0.01, end: 0.5, every: 0.1 }
