# A benchmark: a ring of 32 sites, for 1,000 steps. tests/benchmarks/many-states.c does the same work.
# At t = 20 site 0 holds 0.0394 +/- 0.0005.
title: A charge on a ring of 32 molecules, each with one vibration
samples: 2000
beta: 1
model:
  ring: { sites: 32, hopping: -1 }
  baths: [{ state: each, frequencies: [0.5], couplings: [0.5] }]
initial: { state: { diabatic: 0 } }
method: { name: ehrenfest }
output: { results: [diabatic-population] }
time: { step: 0.02, end: 20, every: 2 }
