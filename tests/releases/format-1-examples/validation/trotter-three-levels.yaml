title: Three levels on two oscillators, from one phase point
samples: 20000
model:
  coordinates: { a: { mass: 1 }, b: { mass: 1 } }
  common: (0.36*a^2 + 2.25*b^2) / 2
  potential:
    - [0.5*a, 0.3, 0.1]
    - [0.3, 0.5 + 0.3*b, 0.25]
    - [0.1, 0.25, 1.2 - 0.5*a - 0.2*b]
initial: { state: { diabatic: 0 }, position: [0.2, -0.4], momentum: [1.5, 1.1] }
method: { name: qcle-trotter, slice: 0.4, filter: none }
time: { step: 0.005, end: 1.2 }
