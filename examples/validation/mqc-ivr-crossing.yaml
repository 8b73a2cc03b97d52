title: Final momenta after a fast passage of the symmetric crossing
seed: 1
samples: 100000
model: { name: symmetric-crossing }
initial: { state: { diabatic: 0 }, position: [-5], momentum: [19.9], width: [1.4142135623730951] }
method: { name: mqc-ivr, estimator: pairs, filter: 10, momentum-distribution: { from: 17.9, to: 19.9, points: 3 } }
time: { step: 10, end: 3000 }
