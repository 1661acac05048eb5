# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: shared}
title: Shared constraints
runs: 50
target: 1e-6
stop: {time: 20 s, gap: 1e-11}
grid:
  case:
    - label: river basin
      game:
        kind: quadratic
        players: 3
        curvature: [0.02, 0.1, 0.02]
        linear: [-2.9, -2.88, -2.85]
        coupling: 0.01
        shared:
          - {weights: [3.25, 1.25, 4.125], limit: 100}
          - {weights: [2.2915, 1.5625, 2.8125], limit: 100}
      algorithm: {kind: primal-dual, step: 1, dual_step: 1e-4}
    - label: oligopoly with a cap
      game: {kind: oligopoly, shared: [{weights: 1, limit: 75}]}
      algorithm: {kind: primal-dual, step: 0.1, dual_step: 0.01}
plot: {x_limits: [0, 15], y: [gap, violation], y_limits: [1e-10, 3]}
claims:
  - says: primal-dual reaches the variational equilibrium of both problems.
    reaches: all
