# The experiment as it ran, after merges and --set. It runs from this folder.
saved:
  name: leaderboard
  inputs: [{path: "../data/market-bounds.csv", copy: inputs/c69a0208-market-bounds.csv}]
title: "Median seconds to a gap of 10⁻⁶, each variant tuned"
runs: 20
target: 1e-6
stop: {time: 100 s, gap: 1e-7}
samples: 5000
curves: false
inapplicable: skip
definitions: {racing: {runs: 30, race: true}}
grid:
  case:
    - label: cournot
      game: cournot
      tune:
        algorithm.step: [0.0005, 0.001, 0.002, 0.004, 0.008, 0.02, 0.04, 0.08, 0.16, 0.3, 0.6, 1.2, 2.5]
        runs: 30
        race: true
    - label: oligopoly
      game: oligopoly
      tune:
        algorithm.step: [0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4, 13]
        runs: 30
        race: true
    - label: quadratic
      game: quadratic
      tune:
        algorithm.step: [0.0005, 0.001, 0.002, 0.004, 0.008, 0.02, 0.04, 0.08, 0.16, 0.3, 0.6, 1.2, 2.5]
        runs: 30
        race: true
    - label: charging
      game: {kind: charging, slots: 12}
      tune:
        algorithm.step: [0.1, 0.2, 0.4, 0.8, 2, 4, 8, 20, 40, 80, 160, 400, 1000, 2500, 6000]
        runs: 30
        race: true
    - label: affine
      game: affine
      tune:
        algorithm.step: [0.002, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.3, 0.5, 0.7, 1.4, 3]
        runs: 30
        race: true
    - label: oligopoly with a cap
      game: {kind: oligopoly, shared: [{weights: 1, limit: 75}]}
      tune:
        algorithm.step: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 4]
        algorithm.dual_step: [0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3]
        runs: 30
        race: true
    - label: networked Cournot
      game:
        kind: formula
        dimension: 7
        per_player: {pi: {uniform: [1, 8]}}
        per_entry: {b: {uniform: [0.1, 0.6]}}
        per_coordinate: {P: {uniform: [2, 4]}, D: {uniform: [0.5, 1]}}
        cost: "pi * sum(x)^2 + sum((b - P + D * S) * x)"
        upper: {file: "../data/market-bounds.csv"}
        shared: [{limit: [0.61, 0.73, 0.64, 0.51, 0.92, 0.78, 0.82]}]
        start: {uniform: [0, 0.5]}
      tune:
        algorithm.step: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
        algorithm.dual_step: [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3]
        runs: 30
        race: true
  network.kind: [cycle, star, grid, random, log, complete]
  algorithm:
    - aggressive
    - non-adaptive
    - synchronous
    - consensus
    - gossip
    - gradient-play
    - kind: splitting
      dual_step: 0.05
      label: splitting
      tune:
        runs: 4
        race: true
        algorithm.step: [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100]
        algorithm.gain: [0.0003, 0.001, 0.003, 0.009, 0.03, 0.09, 0.3, 0.9, 3, 9, 27]
    - weighted
    - primal-dual
    - kind: response
      tune:
        algorithm.damping: [0, 0.04, 0.1, 0.2, 0.4, 0.7, 1.2, 2, 4, 8]
        algorithm.theta: [0.007, 0.02, 0.06, 0.25, 1, 4, 16]
        runs: 30
        race: true
    - {kind: newton, tune: {}}
    - {kind: newton, compression: auto, tune: {}, label: newton compressed}
    - pcpa
    - {kind: average, tune: {}}
plot:
  - kind: leaderboard
    lines: algorithm
    note: "Nothing is tuned for newton, but its messages hold q + q² numbers where most hold q. No other variant is compressed here."
  - name: bits
    kind: leaderboard
    lines: algorithm
    measure: bits
    title: "Median megabits to a gap of 10⁻⁶, each variant tuned for time"
  - name: profile
    kind: profile
    lines: algorithm
    title: Performance profile
    note: "A message of newton holds q + q² numbers, where most hold q."
