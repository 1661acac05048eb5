# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: three-quadratics}
title: Three players with quadratic costs
game:
  kind: formula
  players: 3
  tables:
    Q:
      - [[0.7, 0.25, -0.1], [0.25, 0.6, 0.05], [-0.1, 0.05, 0.9]]
      - [[0.7, -0.15, 0.05], [-0.15, 0.8, -0.1], [0.05, -0.1, 0.2]]
      - [[-0.15, 0, 0.125], [0, 0.1, 0.05], [0.125, 0.05, 0.35]]
    b: [[2, 2, -3], [-1, -3, 3], [2, 7, -3]]
  cost: "sum(x[j] * (b[i,j] + 0.5 * sum(Q[i,j,k] * x[k] for k in players)) for j in players)"
  lower: -inf
  start: 0
network:
  kind: complete
  weights: [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0.25, 0.25, 0.5]]
algorithm: {kind: gradient-play, step: 0.5}
timing: rounds
stop: {rounds: 300}
runs: 1
plot: {kind: actions, x_limits: [0, 120]}
