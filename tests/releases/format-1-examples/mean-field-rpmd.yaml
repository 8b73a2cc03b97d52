# The mean field fails at this weak coupling: position-correlation reaches -1.7 at t = 4, where the exact one is 0.3.
title: The position correlation of two weakly coupled oscillators, by mean-field RPMD
seed: 1
samples: 400 # chains
beta: 1
model: { name: displaced-oscillators, parameters: { coupling: 0.1 } }
method: { name: mean-field-rpmd, beads: 4, trajectories: 50 }
time: { step: 0.1, end: 6, every: 0.5 }
