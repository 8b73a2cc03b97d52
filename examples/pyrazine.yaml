title: Internal conversion in pyrazine, from S2 through the conical intersection
samples: 1000
model: { name: pyrazine, parameters: { modes: 4 } }
initial: { state: { diabatic: 1 } } # the modes start from the vibrational ground state
method: { name: fssh2 }
time: { step: 0.1 fs, end: 120 fs, every: 2 fs }
