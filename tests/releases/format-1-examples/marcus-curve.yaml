# rate rises with the bias up to the reorganisation energy, 6374 cm^-1, and falls again in the inverted region.
# It is 0.28, 1.05, 1.76, 1.14 and 0.36 times 1e-5, each to 10%. Marcus theory gives 0.27, 0.86, 1.26, 0.84 and 0.26.
# Each equilibrium is 1 / (1 + exp(bias / kT)).
title: A Marcus curve by surface hopping with friction
samples: 500
temperature: 575.5 K
model: { name: marcus }
initial: { state: { diabatic: 0 }, position: [-3.08615], width: [1.09334] } # thermal about the well's minimum
method: { name: afssh, friction: 200 cm^-1, momenta: thermal, rate: { diabatic: 0 } }
time: { step: 0.5 fs, end: 3 ps, every: 0.25 ps }
scan:
  - { model.parameters.bias: 2400 cm^-1, method.rate.equilibrium: 0.0025 }
  - { model.parameters.bias: 4400 cm^-1, method.rate.equilibrium: 0 }
  - { model.parameters.bias: 6400 cm^-1, method.rate.equilibrium: 0 }
  - { model.parameters.bias: 8400 cm^-1, method.rate.equilibrium: 0 }
  - { model.parameters.bias: 10400 cm^-1, method.rate.equilibrium: 0 }
