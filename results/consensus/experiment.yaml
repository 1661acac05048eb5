# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: consensus}
title: "Against synchronous consensus, on a 4 × 5 grid"
runs: 50
network: grid
target: 1e-6
stop: {time: 120 s, gap: 1e-7}
samples: 300
grid:
  algorithm:
    - {kind: aggressive, tune: {algorithm.step: [0.003, 0.004, 0.006]}}
    - kind: synchronous
      tune: {runs: 20, algorithm.step: [0.06, 0.07, 0.08, 0.09, 0.1]}
    - kind: consensus
      tune: {runs: 20, algorithm.step: [0.06, 0.07, 0.08, 0.09, 0.1]}
plot: {x_limits: [0, 80], y_limits: [1e-6, 3]}
claims:
  - {says: The consensus baseline converges in every run., reaches: consensus}
  - says: "Tuned, Algorithm 1 beats the consensus baseline."
    order: [aggressive, consensus]
