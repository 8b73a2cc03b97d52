title: Final momenta after a slow passage of one avoided crossing
seed: 1
samples: 1000000
model: { name: tully-1-tanh }
initial: { state: { diabatic: 0 }, position: [-6], momentum: [10.954451150103322], width: [1] }
method:
  name: spin-path-integral
  beads: 8
  histogram: { from: 3, to: 14, bins: 22 }
  stop-outside: { x: { below: -6, above: 6 } }
time: { step: 8, end: 160000, every: 16000 }
