# Compare position-correlation with that of "diabat example dvr". The mean sign is 0.13, so errors of 0.06 take 50000 trajectories.
title: The position correlation of two weakly coupled oscillators, by mapping-variable RPMD
seed: 1
samples: 256 # chains
beta: 1
model: { name: displaced-oscillators, parameters: { coupling: 0.1 } }
method: { name: mv-rpmd, beads: 4, trajectories: 10, force-call-limit: 50000, correlation: displacement, sweeps: 500 }
time: { step: 0.05, end: 2, every: 0.25 }
