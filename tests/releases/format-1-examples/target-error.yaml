# The run stops at 57344 trajectories; see samples-used. The exact transmission on state 1 is 0.323.
title: Surface hopping until the transmission is known to 0.002
samples: 1e7 # the cap
target: { result: transmission, at: { state: 1 }, stderr: 0.002 }
model: { name: tully-1 }
initial: { state: { adiabatic: 0 }, position: [-6], momentum: [15], width: [0.75] }
method: { name: fssh2 }
time: { step: 5, end: 1800, every: 100 }
