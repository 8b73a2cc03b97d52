title: The predissociation of Donoso and Martens (1998)
model: { name: exponential-morse }
initial: { state: { diabatic: 0 }, position: [5.7], width: [0.111803399] }
method: { name: semiclassical-liouville, points: 15 }
observables: { x-on-1: [[0, 0], [0, x]] }
time: { step: 5, end: 1500, every: 60 }
