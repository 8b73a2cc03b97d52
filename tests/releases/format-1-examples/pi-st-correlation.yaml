# population-correlation from state 0 to state 0 falls from 0.5 to 0.26 at t = 1. Try representation: herman-kluk too.
title: A thermal correlation of populations, from a path integral and linearised trajectories
seed: 1
samples: 256 # chains
beta: 1
model: { name: one-mode-spin-boson }
method: { name: pi-st, beads: 4, sweeps: 2000, representation: linearised, trajectories: 1000 }
time: { step: 0.05, end: 2, every: 0.25 }
