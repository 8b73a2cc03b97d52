title: The model of Nielsen, Kapral and Ciccotti (2000) on a grid
model: { name: coupled-oscillator, parameters: { coupling: 0.05 } }
method:
  name: qcle-grid
  grid: [{ from: -10, to: 10, points: 128 }]
  momentum-grid: [{ from: -10, to: 10, points: 128 }]
  initial-density:
    - ["exp(-(x^2 + p_x^2)) / (2*pi)", 0]
    - [0, "exp(-(x^2 + p_x^2) / 4) / (8*pi)"]
  probe: { position: [-1], momentum: [1] }
time: { step: 0.025, end: 12, every: 0.5 }
