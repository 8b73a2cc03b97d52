title: KC-RPMD with a classical solvent and its bath
seed: 1
samples: 4000
temperature: 300 K
model: { name: kc-a1 }
method: { name: kc-rpmd, beads: 32, penalty: 5.012e-6, auxiliary-mass: 10 }
time: { step: 0.002 fs, end: 25 fs, every: 1 fs }
