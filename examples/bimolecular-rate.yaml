# rate-tst 1.425e-4 within 3 standard errors, which is 8.731e-13 cm^3/s; final transmission-coefficient 0.983.
# With beads: 16, rate-in-cm3-per-second is 2.41e-12.
title: H + H2 on a LEPS surface, in cm^3/s
samples: 2000
temperature: 1000 K
model:
  atoms:
    symbols: [H, H, H]
    masses: [1837.1526, 1837.1526, 1837.1526]
    positions: [0, 0, -1.5, 0, 0, 0, 0.3, 0, 2.6] # bohr; the name of an XYZ file serves too
  parameters: { S: 0.14, depth: 0.1745, a: 1.028, r0: 1.401 }
  definitions:
    e1: "exp(-a * (distance(0, 1) - r0))"
    e2: "exp(-a * (distance(1, 2) - r0))"
    e3: "exp(-a * (distance(0, 2) - r0))"
    J1: (1 + 3*S) * e1^2 - (6 + 2*S) * e1
    J2: (1 + 3*S) * e2^2 - (6 + 2*S) * e2
    J3: (1 + 3*S) * e3^2 - (6 + 2*S) * e3
    Q: (3 + S) * (e1^2 + e2^2 + e3^2) - (2 + 6*S) * (e1 + e2 + e3)
  potential: depth / (4 + 4*S) * (Q - sqrt(((J1 - J2)^2 + (J2 - J3)^2 + (J1 - J3)^2) / 2))
method:
  name: rpmd-rate
  beads: 1
  collision:
    reactants: [[0, 1], [2]]
    separation: 10
    channels: ["distance(0, 1) - distance(1, 2)", "distance(0, 1) - distance(0, 2)"]
  windows: auto
  estimator: wham
  chains: 8
  sampling: { redraw: 400 }
time: { step: 8, end: 2000, every: 200 }
