title: Three approximations beside the exact answer, for a biased two-level system in a Debye bath
beta: 0.5
samples: 4000
model:
  potential: [[1, 1], [1, -1]]
  baths:
    - operator: [[1, 0], [0, -1]]
      # heom takes the density whole. The trajectories get these modes, which hold 97% of it.
      debye: { reorganisation: 0.25, cutoff: 1, highest: 20, modes: 100 }
initial: { state: { diabatic: 0 } }
method: { name: heom }
time: { step: 0.02, end: 10, every: 0.2 }
scan:
  method.name: [heom, spin-mapping, fssh2, ehrenfest]
