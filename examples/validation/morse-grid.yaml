title: The predissociation of Donoso and Martens (1998) on a grid
model: { name: exponential-morse }
initial: { state: { diabatic: 0 }, position: [5.7], width: [0.111803399] }
method:
  name: qcle-grid
  grid: [{ from: 4.9, to: 10, points: 256 }]
  momentum-grid: [{ from: -35, to: 45, points: 256 }]
observables: { x-on-1: [[0, 0], [0, x]] }
time: { step: 5, end: 1500, every: 60 }
