# Final adiabatic-population of state 1: 0.330. The exact wave packet ("diabat example wavepacket") gives 0.323.
title: Surface hopping through an avoided crossing, typed in as formulas
seed: 1
samples: 100000
model:
  parameters: { A: 0.01, B: 1.6, C: 0.005 }
  coordinates: { x: { mass: 2000 } }
  potential:
    - ["sign(x) * A * (1 - exp(-B*abs(x)))", "C * exp(-x^2)"]
    - ["C * exp(-x^2)", "-sign(x) * A * (1 - exp(-B*abs(x)))"]
initial: { state: { adiabatic: 0 }, position: [-6], momentum: [15], width: [0.75] }
method: { name: fssh2 }
time: { step: 5, end: 1800, every: 200 }
