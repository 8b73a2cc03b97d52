# position at t = 0.5 and 1: -0.973, -1.997. adiabatic-population of state 0: 0.793, 0.858.
# The mean weight triples in every half unit of time.
title: Proton transfer by signed paths in the force basis
samples: 200000
model: { name: proton-well }
initial: { state: { adiabatic: 0 }, position: [0], momentum: [-2], width: [0.1] }
method: { name: qcle-force-basis, momentum-width: [0.1] }
time: { step: 0.05, end: 1, every: 0.5 }
