# Menzeleev, Ananth and Miller 2011, Table IX: the instanton of the electron in a classical solvent.
# The potential's curvature jumps at the caps and pins a ring to its beads, so the rate is taken in the limit of many.
temperature: 300 K
model: { name: electron-sb2 }
method:
  name: instanton
  solver: low-temperature-limit
  reactant: above
  solvent: { coordinate: s, from: -3.5, to: 3, points: 64 }
