# diabatic-population of site 0 at 1 ps: 0.855 with decoherence, and 0.68 without.
title: An excitation on a chain of five sites
samples: 2000
temperature: 575.5 K
model: { name: holstein }
initial:
  state: { diabatic: 0 }
  position: [0, 0, 0, 0, 0]
  width: [1.09334, 1.09334, 1.09334, 1.09334, 1.09334] # thermal
method: { name: afssh, momenta: thermal, energy-threshold: 0.1 cm^-1 }
time: { step: 0.5 fs, end: 1 ps, every: 0.1 ps }
scan:
  method.decoherence: [true, false]
