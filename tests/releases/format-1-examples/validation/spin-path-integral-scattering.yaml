title: Scattering at a sharp momentum on Tully's third model
seed: 1
samples: 1000000
model: { name: tully-3, parameters: { A: -0.0006 } }
initial: { state: { diabatic: 0 }, position: [-15], momentum: [20] }
method: { name: spin-path-integral, beads: 4, stop-outside: { x: { below: -15, above: 15 } } }
time: { step: 4, end: 80000, every: 8000 }
