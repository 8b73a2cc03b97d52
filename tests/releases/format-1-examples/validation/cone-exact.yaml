# The final upper population: 0.4220, 0.5208, 0.5684 with no confinement, and 0.3562, 0.5101, 0.5672 with it.
title: Exact wave packets for the Eulerian method's cones
model: { name: jahn-teller }
method: { name: wavepacket }
scan:
  - model.parameters: { h: 0.01, confinement: 0 }
    initial:
      { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
    method.grid: [{ from: -1.6, to: 1, points: 320 }, { from: -0.9, to: 0.9, points: 128 }]
    time: { step: 0.003333333333, end: 1 }
  - model.parameters: { h: 0.001, confinement: 0 }
    initial:
      {
        state: { adiabatic: 1 },
        position: [0.158113883, 0.0158113883],
        momentum: [-1000, 0],
        width: [0.0223606798, 0.0223606798],
      }
    method.grid:
      [{ from: -0.5059644256, to: 0.316227766, points: 480 }, { from: -0.2846049894, to: 0.2846049894, points: 64 }]
    time: { step: 0.001054092553, end: 0.316227766 }
  - model.parameters: { h: 0.0001, confinement: 0 }
    initial:
      { state: { adiabatic: 1 }, position: [0.05, 0.005], momentum: [-10000, 0], width: [0.00707106781, 0.00707106781] }
    method.grid: [{ from: -0.16, to: 0.1, points: 1200 }, { from: -0.09, to: 0.09, points: 64 }]
    time: { step: 0.0003333333333, end: 0.1 }
  - model.parameters: { h: 0.01, confinement: 1 }
    initial:
      { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
    method.grid: [{ from: -1.6, to: 1, points: 320 }, { from: -0.9, to: 0.9, points: 128 }]
    time: { step: 0.003333333333, end: 1 }
  - model.parameters: { h: 0.001, confinement: 1 }
    initial:
      {
        state: { adiabatic: 1 },
        position: [0.158113883, 0.0158113883],
        momentum: [-1000, 0],
        width: [0.0223606798, 0.0223606798],
      }
    method.grid:
      [{ from: -0.5059644256, to: 0.316227766, points: 480 }, { from: -0.2846049894, to: 0.2846049894, points: 64 }]
    time: { step: 0.001054092553, end: 0.316227766 }
  - model.parameters: { h: 0.0001, confinement: 1 }
    initial:
      { state: { adiabatic: 1 }, position: [0.05, 0.005], momentum: [-10000, 0], width: [0.00707106781, 0.00707106781] }
    method.grid: [{ from: -0.16, to: 0.1, points: 1200 }, { from: -0.09, to: 0.09, points: 64 }]
    time: { step: 0.0003333333333, end: 0.1 }
