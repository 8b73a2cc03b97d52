samples: 5000
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-4], momentum: [20], width: [0.75] }
time: { step: 10, end: 800 }
scan:
  method: [{ name: fssh2 }, { name: ehrenfest }, { name: wavepacket, grid: [{ from: -12, to: 12, points: 256 }] }]
