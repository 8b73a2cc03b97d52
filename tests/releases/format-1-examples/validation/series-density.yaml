title: The ground-state density at one point, as in Nielsen, Kapral and Ciccotti (2000)
samples: 32
model: { name: coupled-oscillator, parameters: { coupling: 0.05 } }
method:
  name: qcle-series
  order: 3
  time-points: 256
  initial-density:
    - ["exp(-(x^2 + p_x^2)) / (2*pi)", 0]
    - [0, "exp(-(x^2 + p_x^2) / 4) / (8*pi)"]
  probe: { position: [-1], momentum: [1] }
time: { step: 0.02, end: 4 }
