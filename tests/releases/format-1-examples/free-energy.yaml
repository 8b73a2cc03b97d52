title: A free-energy surface in two variables
seed: 1
temperature: 300 K
model:
  coordinates: { x: { mass: 1836 }, y: { mass: 1836 } }
  potential: 0.005 * (x^2 - 1)^2 + 0.005 * (y - x/2)^2
method:
  name: free-energy
  variable: x
  second-variable: y
  windows:
    - { from: -1.5, to: 1.5, count: 11, spring: 0.04, second: { from: -1, to: 1, count: 5, spring: 0.01 } }
  chains: 8
  observables: { distance: sqrt(x^2 + y^2) }
  sampling: { step: 20, duration: 100000 }
