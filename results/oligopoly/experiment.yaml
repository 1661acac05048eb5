# The experiment as it ran, after merges and --set. It runs from this folder.
saved:
  name: oligopoly
  inputs: [{path: data/five-firms.csv, copy: inputs/a32588b2-five-firms.csv}]
title: The five-firm oligopoly
runs: 50
game:
  kind: oligopoly
  players: 5
  cost: {file: data/five-firms.csv, column: cost}
  beta: {file: data/five-firms.csv, column: beta}
  scale: 0.2
  gamma: 1.1
  demand: 5000
target: 1e-6
stop: {time: 8 s, gap: 1e-11}
grid:
  algorithm:
    - {kind: aggressive, step: 0.1, label: aggressive}
    - {kind: weighted, step: 1, label: weighted}
    - {kind: synchronous, step: 1, label: synchronous}
    - response
plot: {x_limits: [0, 4], y_limits: [1e-10, 3]}
claims: [{reaches: all}]
