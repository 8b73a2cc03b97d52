# log10-rate-per-second is 7.08, against 6.73 by Marcus theory, whose solvent is classical.
title: The quantum rate of an electron between two ions
samples: 100 # chains
temperature: 300 K
model: { name: electron-sb2 }
method:
  name: quapi
  reactant: above
  diabatise: # the electron's coordinate becomes two states
    positions: { q: { from: -16, to: 16, points: 256 } }
    solvent: { from: -3, to: 3, points: 3 }
  positions: { from: -4, to: 4, points: 40 }
  sweeps: 500
  draws: 200
time: { step: 2 fs, end: 14 fs, every: 2 fs }
