# The experiment as it ran, after merges and --set. It runs from this folder.
saved:
  name: charging
  inputs: [{path: data/base-demand.csv, copy: inputs/1b394e0c-base-demand.csv}]
title: Overnight charging
runs: 20
game:
  kind: charging
  players: 20
  base: {file: data/base-demand.csv}
  arrival: {uniform: [4, 10]}
  departure: {uniform: [18, 22]}
  rate: 3.6
  energy: {uniform: [8, 16]}
target: 1e-6
stop: {time: 10 s, gap: 1e-11}
grid:
  algorithm:
    - {kind: aggressive, step: 1, label: aggressive}
    - {kind: weighted, step: 10, label: weighted}
    - response
plot:
  - {x_limits: [0, 2.5], y_limits: [1e-10, 3]}
  - name: load
    kind: load
    title: Charging fills the night valley
    x_label: Hours after noon
    y_label: "Demand per household (kW)"
claims: [{reaches: all}]
