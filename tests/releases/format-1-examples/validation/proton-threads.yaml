title: The proton transfer of Wan and Schofield (2000) by threads
samples: 200
model: { name: proton-well, parameters: { basis: 2 } }
initial: { state: { adiabatic: 0 }, position: [0], momentum: [-2], width: [0.1] }
method: { name: qcle-threads, threads: 8000, momentum-width: [0.1] }
time: { step: 0.05, end: 3, every: 1 }
