title: The proton transfer of Wan and Schofield (2000) on a grid
model: { name: proton-well, parameters: { basis: 2 } }
initial: { state: { adiabatic: 0 }, position: [0], momentum: [-2], width: [0.1] }
method:
  name: qcle-grid
  momentum-width: [0.1]
  grid: [{ from: -13, to: 9, points: 384 }]
  momentum-grid: [{ from: -10, to: 10, points: 320 }]
time: { step: 0.0125, end: 3, every: 0.25 }
