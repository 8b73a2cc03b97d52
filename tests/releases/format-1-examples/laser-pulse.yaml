# diabatic-population of the donor, state 1, at 200, 600 and 1000 fs: 0.204, 0.166, 0.165.
title: Electron transfer after a laser pulse
samples: 1000
temperature: 300 K
model: { name: driven-electron-transfer }
initial: { state: { diabatic: 0 } }
method: { name: decide }
time: { step: 1 fs, end: 1000 fs, every: 50 fs }
