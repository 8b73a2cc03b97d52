title: The spin-boson model of Mac Kernan, Ciccotti and Kapral (2008), Fig. 2a
samples: 100000
beta: 3
model:
  name: spin-boson
  parameters: { bias: 0, tunnelling: -0.3333333333333333, kondo: 0.1, cutoff: 1, highest: 3, modes: 200 }
initial: { state: { diabatic: 0 }, bath: { centre: origin } }
method: { name: qcle-trotter, slice: 0.5, filter: 10 }
observables: { sz: [[1, 0], [0, -1]] }
time: { step: 0.125, end: 12, every: 1 }
