# Quadrature gives position-correlation 1.822 and population-correlation 0.468 at t = 0.
title: Thermal correlation functions from the Meyer-Miller-Stock-Thoss mapping
seed: 1
samples: 200000
beta: 1
model: { name: one-mode-spin-boson }
method: { name: mmst, sampling: thermal, integrator: mint }
time: { step: 0.1, end: 10, every: 1 }
