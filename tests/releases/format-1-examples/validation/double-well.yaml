title: The rate over a classical double well
seed: 1
samples: 10000
temperature: 300 K
model: { name: double-well }
method:
  name: rpmd-rate
  variable: x
  surface: 0
  windows: [{ from: -2.7957412, to: 2.7957412, count: 21, spring: 0.04 }]
  sampling: { duration: 400000 }
time: { step: 20, end: 6000, every: 200 }
