# The upper population at the fifth, eighth and last output: 0.2637, 0.1369, 0.7431.
title: Exact wave packet on the Jahn-Teller cone
model: { name: jahn-teller }
initial: { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
method:
  name: wavepacket
  grid: [{ from: -1.8, to: 1.8, points: 384 }, { from: -0.9, to: 0.9, points: 128 }]
time: { step: 0.00213758, end: 2.13758, every: 0.213758 }
