# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: unequal-players}
title: Two players of unequal size
game:
  kind: formula
  dimension: 2
  cost: ["x[0,0]^2 + x[0,0] * x[0,1] + x[0,1]^2 + (x[0,0] + x[0,1]) * x[1,0] - 25 * x[0,0] - 38 * x[0,1]", "x[1,0]^2 + (x[0,0] + x[0,1]) * x[1,0] - 25 * x[1,0]"]
  upper: [[inf, inf], [inf, 0]]
  shared: ["x[0,0] + 2 * x[0,1] - x[1,0] <= 14", "3 * x[0,0] + 2 * x[0,1] + x[1,0] <= 30"]
network: complete
timing: rounds
grid:
  algorithm:
    - newton
    - {kind: primal-dual, step: 0.1, dual_step: 0.02}
    - {kind: splitting, step: 0.05, dual_step: 0.1}
gap: distance
target: 1e-6
stop: {rounds: 2000, gap: 1e-8}
samples: 1000
runs: 10
