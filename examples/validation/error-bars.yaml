title: Two coupled oscillators, on which any method's error bars can be held against the spread of seeds
samples: 1000
model:
  coordinates: { x: { mass: 10 } }
  common: x^2 / 2
  potential: [[0.2 + 0.4*x, 0.4], [0.4, -0.2 - 0.4*x]]
initial: { state: { diabatic: 0 }, position: [-1], momentum: [5], width: [0.4] }
method: { name: fssh2 }
time: { step: 0.05, end: 2 }
