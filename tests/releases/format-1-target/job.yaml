title: A target that was stopped in its last round
samples: 1e7
target: { result: transmission, at: { state: 1 }, stderr: 0.002 }
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-6], momentum: [15], width: [0.75] }
method: { name: fssh2 }
time: { step: 5, end: 1800, every: 900 }
