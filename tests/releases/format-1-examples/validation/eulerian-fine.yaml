# The final upper population: 0.439. Trajectories give 0.440. The run needs about 2.7 GB.
title: Eulerian hopping on 20 million cells
model: { name: jahn-teller, parameters: { h: 0.01, confinement: 0 } }
initial: { state: { adiabatic: 1 }, position: [0.5, 0.05], momentum: [-100, 0], width: [0.0707106781, 0.0707106781] }
method:
  name: eulerian-hopping
  grid: [{ from: -1, to: 1, points: 80 }, { from: -0.5, to: 0.5, points: 40 }]
  momentum-grid: [{ from: -200, to: 0, points: 80 }, { from: -100, to: 100, points: 80 }]
  courant-limit: 1.2 # the paper's step passes 1 in empty corners
time: { step: 0.00625, end: 0.7, every: 0.1 }
