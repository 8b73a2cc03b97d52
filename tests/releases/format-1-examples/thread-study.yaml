# The exact momentum at t = 2 is -1.285, and the energy stays at 0.8035.
title: Convergence of qcle-threads in the number of threads
samples: 200
model: { name: proton-well }
initial: { state: { adiabatic: 0 }, position: [0], momentum: [-2], width: [0.1] }
method: { name: qcle-threads, momentum-width: [0.1] }
time: { step: 0.05, end: 2, every: 1 }
scan:
  method.threads: [125, 500, 2000]
