# The final upper population: 0.458, 0.492 (first order), 0.393 (confined), 0.535, 0.573.
title: Eulerian hopping with cells of half the root of the Planck constant
model: { name: jahn-teller }
method: { name: eulerian-hopping, courant-limit: 1.2 } # the paper's steps pass 1 in empty corners
scan:
  - model.parameters: { h: 0.01, confinement: 0 }
    initial:
      { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
    method.order: 2
    method.grid: [{ from: -1, to: 1, points: 40 }, { from: -0.5, to: 0.5, points: 20 }]
    method.momentum-grid: [{ from: -200, to: 0, points: 40 }, { from: -100, to: 100, points: 40 }]
    time: { step: 0.0125, end: 0.7, every: 0.1 }
  - model.parameters: { h: 0.01, confinement: 0 }
    initial:
      { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
    method.order: 1
    method.grid: [{ from: -1, to: 1, points: 40 }, { from: -0.5, to: 0.5, points: 20 }]
    method.momentum-grid: [{ from: -200, to: 0, points: 40 }, { from: -100, to: 100, points: 40 }]
    time: { step: 0.0125, end: 0.7, every: 0.1 }
  - model.parameters: { h: 0.01, confinement: 1 }
    initial:
      { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
    method.order: 2
    method.grid: [{ from: -1.2, to: 1.2, points: 48 }, { from: -0.6, to: 0.6, points: 24 }]
    method.momentum-grid: [{ from: -220, to: 20, points: 48 }, { from: -120, to: 120, points: 48 }]
    time: { step: 0.00625, end: 0.7, every: 0.1 }
  - model.parameters: { h: 0.001, confinement: 0 }
    initial:
      {
        state: { adiabatic: 1 },
        position: [0.158113883, 0.0158113883],
        momentum: [-1000, 0],
        width: [0.0223606798, 0.0223606798],
      }
    method.order: 2
    method.grid:
      [{ from: -0.316227766, to: 0.316227766, points: 40 }, { from: -0.158113883, to: 0.158113883, points: 20 }]
    method.momentum-grid:
      [{ from: -1316.227766, to: -683.772234, points: 40 }, { from: -316.227766, to: 316.227766, points: 40 }]
    time: { step: 0.003952847075, end: 0.316227766, every: 0.0316227766 }
  - model.parameters: { h: 0.0001, confinement: 0 }
    initial:
      { state: { adiabatic: 1 }, position: [0.05, 0.005], momentum: [-10000, 0], width: [0.00707106781, 0.00707106781] }
    method.order: 2
    method.grid: [{ from: -0.1, to: 0.1, points: 40 }, { from: -0.05, to: 0.05, points: 20 }]
    method.momentum-grid: [{ from: -11000, to: -9000, points: 40 }, { from: -1000, to: 1000, points: 40 }]
    time: { step: 0.00125, end: 0.1, every: 0.01 }
