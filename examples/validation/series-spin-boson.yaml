title: The weakly damped spin of Mac Kernan, Ciccotti and Kapral (2002)
samples: 20000
beta: 0.3
model:
  name: spin-boson
  parameters: { bias: 0, tunnelling: -0.3333333333333333, kondo: 0.007, cutoff: 1, highest: 3, modes: 10 }
initial: { state: { diabatic: 0 } }
method: { name: qcle-series, order: 4, operator: jump, time-points: 2 }
observables: { sz: [[1, 0], [0, -1]] }
time: { step: 0.05, end: 2 }
