# The electron rests on the donor, as a point charge. One unbiased window samples the energy gap of the water.
title: The energy gap of electron transfer in water
seed: 1
temperature: 300 K
model: { name: electron-in-water }
initial: { position: [0, 0, 3.25 angstrom] }
method:
  name: free-energy
  variable: gap
  windows: [{ centres: [0], spring: 0 }]
  profile: [{ from: -100 kcal/mol, to: -45 kcal/mol, points: 12 }]
  observables: { gap: gap, donor: donor_waters, acceptor: acceptor_waters }
  chains: 4
  sampling:
    step: 2 fs
    burn-in: 8 ps
    duration: 7.5 ps
    redraw: 50 fs
    masses: { x: 1e30, y: 1e30, z: 1e30 }
