title: A scan that was stopped half way, with keys that have since been respelt
samples: 8000
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-4], momentum: [15], width: [0.75] }
time: { step: 5, end: 1000, every: 500 }
scan:
  method:
    - { name: wavepacket, grid: [{ from: -12, to: 12, points: 256 }] }
    - { name: qcle-trotter, observables: { beyond: "if(x > 0, 1, 0)" } }
    - { name: spin-path-integral, histogram: { from: 10, to: 20, bins: 4 } }
    - { name: ehrenfest }
    - { name: fssh }
    - { name: mmst, sampling: full }
