title: Decoherence and recoherence on Tully's third model
seed: 1
samples: 1000000
model: { name: tully-3, parameters: { A: -0.0006 } }
initial: { state: { diabatic: 0 }, position: [-15], momentum: [10], width: [1] }
method: { name: spin-path-integral, beads: 4 }
time: { step: 5, end: 6000, every: 1500 }
