title: A ring polymer tunnels through Tully's first crossing, below the classical threshold of 4.5
beta: 2000
samples: 1000
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-5], momentum: [4.3] }
method: { name: ring-polymer-hopping, beads: 8 }
time: { step: 10, end: 6000, every: 200 }
scan:
  method.beads: [8, 1] # one bead is fssh
