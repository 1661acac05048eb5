# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: electricity-market}
title: Three companies with six power plants
game:
  kind: formula
  players: 3
  dimension: 3
  per_entry:
    c: [[0.04, 0, 0], [0.035, 0.125, 0], [0.0166, 0.05, 0.05]]
    d: [[2, 0, 0], [1.75, 1, 0], [3.25, 3, 3]]
  contribution: "sum(x)"
  cost: "(2 * S - 378.4) * sum(x) + sum(0.5 * c * x^2 + d * x)"
  upper: [[80, 0, 0], [80, 50, 0], [55, 30, 40]]
network: cycle
algorithm: weighted
grid: {algorithm.step: [0.02, 0.035, 0.05]}
gap: distance
target: 1e-4
stop: {time: 400 s, gap: 1e-6}
runs: 10
