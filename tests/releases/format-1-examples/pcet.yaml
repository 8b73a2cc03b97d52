# biased-spliced-diabatic-population runs from DD on the reactant side, at negative times, to AA on the product side.
# The mean sign is 0.03, so the signed populations need far more trajectories, and a warning says so.
title: Proton-coupled electron transfer from a dividing surface, by mapping-variable RPMD
seed: 1
samples: 200 # chains
temperature: 300 K
model: { name: pcet-1 }
method:
  name: mv-rpmd
  beads: 10
  slice-matrix: symmetric
  surface: { at: 0, populations: [0.5, 0, 0, 0.5] }
  burn-in: 30
  trajectories: 1
  force-call-limit: 20000
time: { step: 0.1 fs, end: 20 fs, every: 5 fs }
