# Menzeleev, Ananth and Miller 2011: the diabats of App. B, Marcus theory and the quantum golden rule.
temperature: 300 K
model: { name: electron-sb2 }
method:
  name: rate-theory
  theories: [marcus, quantum-golden-rule]
  reactant: above
  diabatise:
    positions: { q: { from: -16, to: 16, points: 384 } }
    solvent: { from: -3, to: 3, points: 3 }
time: { step: 2 fs, end: 6 fs, every: 2 fs }
