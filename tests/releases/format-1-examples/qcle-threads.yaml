# The exact position at t = 1 and 2 is -1.997 and -3.839, and the adiabatic-population of state 0 is 0.858 and 0.881.
title: Proton transfer by threads that branch and merge
samples: 400
model: { name: proton-well }
initial: { state: { adiabatic: 0 }, position: [0], momentum: [-2], width: [0.1] }
method: { name: qcle-threads, threads: 2000, group: 100, momentum-width: [0.1] }
time: { step: 0.05, end: 2, every: 0.5 }
