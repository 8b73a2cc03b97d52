title: A thousand trajectories of proton-coupled electron transfer, from the crossing of DD and AA
seed: 1
samples: 40
temperature: 300 K
model: { name: pcet-1 }
method:
  name: mv-rpmd
  beads: 10
  slice-matrix: symmetric
  surface: { at: 0, populations: [0.5, 0, 0, 0.5] }
  trajectories: 25
time: { step: 0.1 fs, end: 220 fs, every: 10 fs }
