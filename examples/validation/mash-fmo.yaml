title: Multi-state MASH for the FMO complex, in a classical bath
samples: 20000
temperature: 300 K
model: { name: fmo }
initial: { state: { diabatic: 0 }, bath: { sampling: classical } }
method: { name: multi-state-mash }
time: { step: 1 fs, end: 500 fs, every: 50 fs }
