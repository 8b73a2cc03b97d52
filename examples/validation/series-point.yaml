title: A spin on two oscillators, from one phase point
samples: 32
model:
  parameters: { c: 1 }
  coordinates: { a: { mass: 1 }, b: { mass: 1 } }
  common: 0.18*a^2 + 1.125*b^2
  potential:
    - ["-c * (0.3*a + 0.5*b)", -0.4]
    - [-0.4, "c * (0.3*a + 0.5*b)"]
initial: { state: { diabatic: 0 }, position: [-0.5, -0.4], momentum: [0.8, 1.1] }
method: { name: qcle-series, order: 3, difference-step: 0.01, time-points: 64 }
observables: { sz: [[1, 0], [0, -1]] }
time: { step: 0.005, end: 1 }
