# The experiment as it ran, after merges and --set. It runs from this folder.
saved:
  name: quadratic
  inputs: [{path: data/linear-costs.csv, copy: inputs/77aa18fc-linear-costs.csv}]
title: A quadratic game with budgets
runs: 50
game:
  kind: quadratic
  players: 8
  dimension: 3
  curvature: {uniform: [2, 4]}
  linear: {file: data/linear-costs.csv}
  coupling: [[1, 0.3, 0], [0.3, 1, 0.3], [0, 0.3, 1]]
  upper: 4
  budget: 6
algorithm: {step: 0.01}
target: 1e-6
stop: {time: 12 s, gap: 1e-11}
grid: {algorithm.kind: [aggressive, non-adaptive, weighted]}
plot: {x_limits: [0, 9], y_limits: [1e-10, 3]}
claims: [{reaches: all}]
