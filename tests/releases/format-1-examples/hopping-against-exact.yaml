# In a scan of method.name, each method takes its own options: rescale is for fssh2, and grid for wavepacket.
title: Hopping against the exact wave packet, over the momentum
samples: 5000
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-6], width: [0.75] }
method:
  rescale: coupling
  grid: [{ from: -15, to: 45, points: 1024 }]
time: { step: 4, end: 2000, every: 100 }
scan:
  method.name: [fssh2, wavepacket]
  initial.momentum.0: [14, 18, 22, 26, 30]
