title: Energy transfer in the FMO complex, as in Liu and Hanna (2018)
samples: 500
temperature: 77 K
model: { name: fmo }
initial: { state: { diabatic: 0 } }
method: { name: decide }
time: { step: 2 fs, end: 1000 fs, every: 100 fs }
