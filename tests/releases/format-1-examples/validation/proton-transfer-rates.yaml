# docs/methods/afssh.md gives the cost, and "diabat check" estimates it for your machine.
# The term in k3 tilts the wells, and equilibrium is the Boltzmann weight of x1 < 0 on the three surfaces.
title: Proton transfer rates against the coupling to the donor-acceptor distance
samples: 1000
temperature: 300 K
model: { name: proton-transfer }
initial: { state: { adiabatic: 0 }, position: [-0.2 angstrom, 0.17 angstrom] }
method:
  name: afssh
  states: 3
  friction: 200 cm^-1
  momenta: thermal
  rate: { coordinate: x1, below: 0, equilibrium: 0.052, after: 1 ps }
time: { step: 0.5 fs, end: 51 ps, every: 1 ps }
scan:
  - { model.parameters.k2: -5e4 cm^-1/angstrom^3, method.rate.equilibrium: 0.052 }
  - { model.parameters.k2: -6e4 cm^-1/angstrom^3, method.rate.equilibrium: 0.014 }
  - { model.parameters.k2: -7e4 cm^-1/angstrom^3, method.rate.equilibrium: 0.0016 }
