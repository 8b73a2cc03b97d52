# The quantum-factor is 2950. The exact one is 3544.
title: Deep tunnelling through the Eckart barrier of H + H2
beta: 1623.31 # 194.5 K, where beta times the barrier's frequency is 12
model: { name: eckart }
method: { name: instanton, beads: 256 }
