# With 1, 2, 4, ... 32 steps per output, fssh2 reaches the final adiabatic-population of state 1, 0.66, much sooner than fssh.
title: Time-step study of fssh against fssh2
samples: 10000
model: { name: tully-2 }
initial: { state: { adiabatic: 0 }, position: [-7], momentum: [30], width: [0.75] }
method: { name: fssh2 }
time: { step: 100, end: 1000, every: 100 }
scan:
  method.name: [fssh, fssh2]
  time.step: [100, 50, 25, 12.5, 6.25, 3.125]
