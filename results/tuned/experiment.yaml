# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: tuned}
title: Variants at their best steps
runs: 50
target: 1e-6
stop: {time: 80 s}
samples: 400
grid:
  algorithm:
    - {kind: aggressive, tune: {runs: 150, algorithm.step: [0.003, 0.004, 0.005]}}
    - {kind: non-adaptive, tune: {runs: 150, algorithm.step: [0.003, 0.004, 0.005]}}
    - kind: synchronous
      tune: {runs: 150, algorithm.step: [0.06, 0.07, 0.08, 0.09, 0.1]}
plot: {x_limits: [0, 60], y_limits: [1e-6, 3]}
claims:
  - says: "Tuned, the aggressive step is faster than the non-adaptive one."
    order: [aggressive, non-adaptive]
  - says: "Tuned, Algorithm 1 beats its synchronous version."
    order: [aggressive, synchronous]
  - says: "Tuned, the non-adaptive variant beats the synchronous version too."
    order: [non-adaptive, synchronous]
