# A benchmark: seven sites with 40 modes each, for 2,000 steps. tests/benchmarks/many-states.c does the same work.
# At 1 ps site 0 holds 0.259 +/- 0.002.
title: Energy transfer among the seven sites of the FMO complex
samples: 8000
temperature: 300 K
model:
  parameters: { u: 1 cm^-1 }
  potential:
    - [200*u, -87.7*u, 5.5*u, -5.9*u, 6.7*u, -13.7*u, -9.9*u]
    - [-87.7*u, 320*u, 30.8*u, 8.2*u, 0.7*u, 11.8*u, 4.3*u]
    - [5.5*u, 30.8*u, 0, -53.5*u, -2.2*u, -9.6*u, 6.0*u]
    - [-5.9*u, 8.2*u, -53.5*u, 110*u, -70.7*u, -17.0*u, -63.3*u]
    - [6.7*u, 0.7*u, -2.2*u, -70.7*u, 270*u, 81.1*u, -1.3*u]
    - [-13.7*u, 11.8*u, -9.6*u, -17.0*u, 81.1*u, 420*u, 39.7*u]
    - [-9.9*u, 4.3*u, 6.0*u, -63.3*u, -1.3*u, 39.7*u, 230*u]
  baths:
    - { state: each, debye: { reorganisation: 35 cm^-1, cutoff: 0.02 fs^-1, highest: 2500 cm^-1, modes: 40 } }
initial: { state: { diabatic: 0 } }
method: { name: ehrenfest }
time: { step: 0.5 fs, end: 1 ps, every: 50 fs }
