# rate: Marcus theory gives 0.0158 per ps, which is 3.8e-7 in atomic units.
title: An electron transfer rate by surface hopping with friction
samples: 2000
temperature: 575.5 K
model: { name: marcus }
initial: { state: { diabatic: 0 }, position: [-3.08615], width: [1.09334] } # thermal about the well's minimum
method:
  name: afssh
  friction: 200 cm^-1
  momenta: thermal
  rate: { diabatic: 0, equilibrium: 0.26894 } # 1 / (1 + exp(bias / kT))
time: { step: 0.5 fs, end: 10 ps, every: 0.5 ps }
