# Every rate theory that applies, from the normal to the inverted regime. See rate.csv for the whole table.
title: Electron transfer by the theories of Marcus and Zusman and by the golden rule
temperature: 300 K
model: { name: kc-a1 }
method: { name: rate-theory }
scan:
  model.parameters.epsilon: [0, 0.118, 0.236]
