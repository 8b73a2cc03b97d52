# A singlet decays into a triplet in a solvent: a group of states, a distribution of the bond length, and a fitted lifetime.
title: Decay of a bright state
samples: 1000
model:
  labels: [S1, "T1(-1)", "T1(0)", "T1(1)"]
  coordinates: { r: { mass: 7 amu } }
  common: 0.1 * (r - 2.4)^2
  potential:
    - [0, 0.0004, 0.0004, 0.0004]
    - [0.0004, -0.0060 - 0.05 * (r - 2.4), 0, 0]
    - [0.0004, 0, -0.0061 - 0.05 * (r - 2.4), 0]
    - [0.0004, 0, 0, -0.0062 - 0.05 * (r - 2.4)]
temperature: 300 K
initial: { state: { diabatic: 0 }, position: [1.27 angstrom], width: [0.05 angstrom] }
method: { name: fssh2, friction: 0.02 fs^-1 }
time: { step: 0.25 fs, end: 400 fs, every: 4 fs }
observables:
  triplet: { states: [T1] }
distributions:
  bond: { of: r, from: 1 angstrom, to: 1.7 angstrom, bins: 35 }
lifetimes:
  singlet: { result: diabatic-population, at: { state: 0 } }
