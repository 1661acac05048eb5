# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: noise}
title: Noisy gradients
runs: 10
game: {kind: quadratic, noise: {normal: 0.1}}
algorithm: synchronous
timing: rounds
stop: {rounds: 20000}
target: 2e-4
grid:
  algorithm.step:
    - {label: constant step, value: 0.03}
    - {label: vanishing step, initial: 0.03, scale: 20, power: 1}
plot: {y_limits: [1e-5, 1]}
claims:
  - {says: A constant step stalls above the target., fails: constant step}
  - {says: A vanishing step gets under it., reaches: vanishing step}
