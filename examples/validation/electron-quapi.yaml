# Menzeleev, Ananth and Miller 2011, Table IX: the flux-flux rate of model SB2, on the paper's grid and slices.
seed: 1
samples: 32
temperature: 300 K
model: { name: electron-sb2 }
method:
  name: quapi
  reactant: above
  diabatise:
    positions: { q: { from: -16, to: 16, points: 384 } }
    solvent: { from: -3, to: 3, points: 3 }
  positions: { from: -4, to: 4, points: 40 }
  slices: 4
  sweeps: 20000
  draws: 10000
time: { step: 1 fs, end: 25 fs, every: 1 fs }
