# The paper's 80,000 trajectories: about 8 core-hours with native kernels, from 0.35 s each over 48 of them.
# It has not been run in full. Plot biased-spliced-diabatic-population. For the paper's fixed steps, add
# integrator: adams-bashforth-moulton, which takes about 0.15 s for each 500 fs of a trajectory.
title: "The proton goes first: figure 4 of Pierre et al. (2017)"
seed: 1
samples: 800 # chains of 100 trajectories
temperature: 300 K
model: { name: pcet-2 }
method:
  name: mv-rpmd
  beads: 10
  slice-matrix: symmetric
  surface: { at: 0, populations: [0.5, 0, 0, 0.5] }
  trajectories: 100
  force-call-limit: 2400000
time: { step: 0.01 fs, end: 3000 fs, every: 25 fs }
