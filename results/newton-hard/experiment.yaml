# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: newton-hard}
title: Where newton falls behind averaging
runs: 20
target: 1e-6
stop: {time: 60 s}
samples: 6000
curves: false
definitions:
  kinks:
    markets: 4
    a: {uniform: [2, 60]}
    b: {uniform: [0.1, 3]}
    capacity: {uniform: [0.5, 6]}
  constraint: {weights: {uniform: [-0.5, 2]}, limit: 50}
grid:
  case:
    - {label: "30% loss", timing.loss: 0.3, algorithm.robust: true}
    - {label: "cycle, wake: free", network: cycle, timing.wake: free}
    - label: "cycle, wake: free, a cap"
      game: {kind: oligopoly, shared: [{limit: 75}]}
      network: cycle
      timing.wake: free
    - label: "cycle, firms that drop out"
      game:
        markets: 4
        a: {uniform: [2, 60]}
        b: {uniform: [0.1, 3]}
        capacity: {uniform: [0.5, 6]}
      network: cycle
    - label: "cycle, nearly linear costs"
      game: {markets: 3, a: {uniform: [2, 30]}, b: 0.05, capacity: {uniform: [3, 12]}}
      network: cycle
    - label: "cycle, 7 constraints"
      game:
        kind: quadratic
        dimension: 3
        upper: {uniform: [1, 6]}
        shared:
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
          - {weights: {uniform: [-0.5, 2]}, limit: 50}
      network: cycle
    - label: "log, 1,000 players"
      game: {players: 1000, markets: 3}
      runs: 6
      stop.gap: 1e-7
    - label: "random, 1,000 players"
      game: {players: 1000, markets: 3}
      network: random
      runs: 6
      stop.gap: 1e-7
  algorithm.kind: [newton, average]
plot:
  kind: leaderboard
  lines: algorithm.kind
  note: "A message of newton holds q + q² numbers, and one of average q."
