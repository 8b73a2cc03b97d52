title: Tully's single avoided crossing
samples: 1000000
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-10], momentum: [20] }
method: { name: fssh2 }
time: { step: 5, end: 2000, every: 200 }
