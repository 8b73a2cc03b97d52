# highest = 2.5 ln 101 puts the modes at -2.5 ln(1 - j/101).
title: Spin mapping on a biased Ohmic spin-boson model
seed: 1
samples: 40000
beta: 5
model:
  name: spin-boson
  parameters: { bias: 1, tunnelling: 1, kondo: 0.1, cutoff: 2.5, highest: 11.537801292103149, modes: 100 }
initial: { state: { diabatic: 0 } }
method: { name: spin-mapping, sphere: W, sampling: focused }
time: { step: 0.02, end: 15, every: 0.5 }
