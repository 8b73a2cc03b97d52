title: The driven electron transfer of Liu and Hanna (2018)
samples: 10000
temperature: 300 K
model: { name: driven-electron-transfer }
initial: { state: { diabatic: 0 } }
method: { name: decide }
time: { step: 1 fs, end: 1000 fs, every: 50 fs }
