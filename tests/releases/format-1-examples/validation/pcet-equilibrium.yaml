title: The equilibrium of proton-coupled electron transfer with no bath, by ten beads
seed: 1
samples: 64
temperature: 300 K
model: { name: pcet-1, parameters: { modes: 0 } }
method: { name: mean-field-rpmd, beads: 10, slice-matrix: symmetric, burn-in: 2000, sweeps: 16000 }
