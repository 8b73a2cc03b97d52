# Pierre, Duke, Hele and Ananth 2017, App. B: the four quasi-diabatic states of model I, and the rates between them.
# The paper does not give phi or the signs of the bias. These come close to its Table IV.
temperature: 300 K
model:
  parameters: { m: 22000, w: 3.72e-4, mR: 1836.1, wR: 0.0104, V0: 0.012, mu1: 0.0011, mu2: 5.84e-3, phi: 4 }
  coordinates: { s: { mass: 22000 }, R: { mass: 1836.1 } }
  common: -mR * wR^2 * R^2 / 2 + mR^2 * wR^4 * R^4 / (16 * V0) - mu1 * s * tanh(phi * R)
  potential:
    - ["m * w^2 * (s + 2.13)^2 / 2 + mu2 * tanh(phi * R)", 0.00245]
    - [0.00245, "m * w^2 * (s - 2.13)^2 / 2 - mu2 * tanh(phi * R)"]
method:
  name: rate-theory
  diabatise:
    positions: { R: { from: -2, to: 2, points: 100 } }
    basis: confined
    solvent: { from: -6, to: 6, points: 25 }
