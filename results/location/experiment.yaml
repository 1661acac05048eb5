# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: location}
title: Two players on a circle
game:
  kind: formula
  per_player: {alpha: [1, 1.05]}
  cost: "-cos(x) + alpha * cos(x - x[1 - i])"
  lower: -3.141592653589793
  upper: 3.141592653589793
  equilibrium: {near: [1, -1.1]}
  start: [0.3, -0.1]
network: complete
algorithm: {kind: gradient-play, step: 0.2}
timing: rounds
stop: {rounds: 200}
runs: 1
plot: {kind: actions, x_limits: [0, 100]}
