# The upper population at half time: 0.4967, 0.3578, 0.2717, 0.1042, 0.0662.
title: Single switch hopping against the Planck constant
model: { name: jahn-teller }
method: { name: single-switch, sampling: grid }
time: { step: 0.0213758, end: 2.13758, every: 0.213758 }
scan:
  - model.parameters.h: 0.001
    method.coverage: 0.9999
    initial:
      {
        state: { adiabatic: 1 },
        position: [0.158113883, 0.0158113883],
        momentum: [-1000, 0],
        width: [0.0223606798, 0.0223606798],
      }
    time: { step: 0.0128255, end: 1.28255, every: 0.128255 }
  - model.parameters.h: 0.005
    method.coverage: 0.9995
    initial:
      { state: { adiabatic: 1 }, position: [0.353553391, 0.0353553391], momentum: [-200, 0], width: [0.05, 0.05] }
  - model.parameters.h: 0.01
    method.coverage: 0.999
    initial:
      { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
  - model.parameters.h: 0.05
    method.coverage: 0.995
    initial:
      {
        state: { adiabatic: 1 },
        position: [1.11803399, 0.111803399],
        momentum: [-20, 0],
        width: [0.158113883, 0.158113883],
      }
  - model.parameters.h: 0.1
    method.coverage: 0.99
    initial:
      {
        state: { adiabatic: 1 },
        position: [1.58113883, 0.158113883],
        momentum: [-10, 0],
        width: [0.223606798, 0.223606798],
      }
