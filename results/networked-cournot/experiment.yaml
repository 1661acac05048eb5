# The experiment as it ran, after merges and --set. It runs from this folder.
saved:
  name: networked-cournot
  inputs: [{path: data/market-bounds.csv, copy: inputs/c69a0208-market-bounds.csv}]
title: "Yi and Pavel's networked Cournot game"
runs: 10
game:
  kind: formula
  players: 20
  dimension: 7
  per_player: {pi: {uniform: [1, 8]}}
  per_entry: {b: {uniform: [0.1, 0.6]}}
  per_coordinate: {P: {uniform: [2, 4]}, D: {uniform: [0.5, 1]}}
  cost: "pi * sum(x)^2 + sum((b - P + D * S) * x)"
  upper: {file: data/market-bounds.csv}
  shared: [{limit: [0.61, 0.73, 0.64, 0.51, 0.92, 0.78, 0.82]}]
  start: {uniform: [0, 0.5]}
network: {kind: log, directed: false}
timing: rounds
stop: {rounds: 1000}
samples: 500
target: 1e-6
grid:
  algorithm:
    - {label: newton, kind: newton}
    - {label: primal-dual, kind: primal-dual, step: 0.04, dual_step: 0.1}
    - {label: splitting, kind: splitting, step: 0.03, gain: 1, dual_step: 0.06}
plot:
  - y: [gap, estimate_error]
    note: "A message of newton holds 210 numbers, one of splitting 154, and one of primal-dual 21."
  - {name: actions, kind: actions, x_limits: [0, 200]}
  - {name: multipliers, kind: multipliers, x_limits: [0, 200]}
claims:
  - says: Every run of newton and primal-dual reaches the target.
    reaches: [newton, primal-dual]
  - says: "In rounds, newton is faster than primal-dual, which is faster than splitting."
    order: [newton, primal-dual, splitting]
