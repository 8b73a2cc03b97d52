# Menzeleev, Ananth and Miller 2011: the coupling of an electron between two bare ions, which is half its tunnel splitting.
# The points are the centres of 64^3 cells of the 23.46 angstrom box.
temperature: 300 K
model:
  parameters: { charge: 3, site: 3.25 angstrom, cap: 1.1 angstrom }
  coordinates: { x: { mass: 1 }, y: { mass: 1 }, z: { mass: 1 } }
  potential: "-charge / max(cap, sqrt(x^2 + y^2 + (z - site)^2)) - charge / max(cap, sqrt(x^2 + y^2 + (z + site)^2))"
method:
  name: rate-theory
  diabatise:
    positions:
      z: &axis { from: -11.54671875 angstrom, to: 11.54671875 angstrom, points: 64 }
      x: *axis
      y: *axis
