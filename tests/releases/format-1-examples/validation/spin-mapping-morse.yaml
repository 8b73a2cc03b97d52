# The packet is the ground state of an oscillator of frequency 0.005.
title: Spin mapping on three Morse curves
seed: 1
samples: 100000
model: { name: morse-b }
initial: { state: { diabatic: 0 }, position: [3.3], momentum: [0], width: [0.07071067811865475] }
method: { name: spin-mapping, sphere: W, stop-outside: { x: { below: -2 } } }
time: { step: 5, end: 3500, every: 100 }
