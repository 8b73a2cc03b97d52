samples: 256
beta: 0.5
model:
  coordinates: { x: { mass: 1.3 } }
  common: x^2 / 2
  potential: [["0.25 + x", 0.6], [0.6, "-0.25 - x"]]
method: { name: mmst, sampling: thermal }
time: { step: 0.125, end: 1 }
