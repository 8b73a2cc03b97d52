title: Exact levels, thermal averages and Kubo-transformed correlations of two weakly coupled oscillators
beta: 1
model: { name: displaced-oscillators, parameters: { coupling: 0.1 } }
method:
  name: dvr
  grid: [{ from: -8, to: 8.2, points: 81 }]
time: { step: 0.25, end: 20, every: 0.25 }
