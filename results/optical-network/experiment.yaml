# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: optical-network}
title: Power control in an optical network
game:
  kind: formula
  per_player:
    a: [0.261, 0.494, 0.107, 0.366, 0.208, 0.305]
    b: [0.5, 0.51, 0.52, 0.3, 0.31, 0.32]
  tables:
    P:
      - [7.463, 7.378, 7.293, 7.210, 7.127, 6.965]
      - [7.451, 7.365, 7.281, 7.198, 7.115, 6.953]
      - [7.438, 7.353, 7.269, 7.186, 7.103, 6.942]
      - [7.427, 7.342, 7.258, 7.175, 7.093, 6.931]
      - [7.409, 7.324, 7.240, 7.157, 7.075, 6.914]
      - [7.387, 7.303, 7.219, 7.136, 7.055, 6.894]
  cost: "x - b * (log(1 + a * x / (0.43e-6 + 1e-5 * sum(P[i,j] * x[j] for j in others))) - x)"
  lower: 0.2
  upper: 2
  start: {uniform: [0.2, 2]}
network: {kind: cycle, weights: uniform}
algorithm: gradient-play
timing: rounds
grid: {algorithm.step: [0.01, 0.03, 0.1]}
gap: relative_distance
target: 1e-8
stop: {rounds: 4000, gap: 1e-10}
runs: 10
