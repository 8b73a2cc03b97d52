# The observable sz at t = 2 is 0.254 (exact: 0.2542). Its orders are 0.136, 0.142, -0.008 and -0.014.
title: A weakly damped spin, order by order in the number of transitions
samples: 4000
beta: 0.3
model:
  name: spin-boson
  parameters: { tunnelling: -0.3333333333333333, kondo: 0.007, cutoff: 1, highest: 3, modes: 10 }
initial: { state: { diabatic: 0 } }
method: { name: qcle-series, order: 3, operator: jump }
observables: { sz: [[1, 0], [0, -1]] }
time: { step: 0.05, end: 2, every: 1 }
