title: Signed chains that were stopped half way
seed: 5
samples: 192
temperature: 8 K
model:
  coordinates: { R: { mass: 3600 } }
  potential:
    - ["2e-5*(R + 1.75)^2", "5e-5*exp(-0.4*R^2)"]
    - ["5e-5*exp(-0.4*R^2)", "1.6e-5*(R - 1.75)^2 + 2.28e-5"]
method: { name: pi-st, beads: 4, sweeps: 2000 }
