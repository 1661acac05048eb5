# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: response}
title: Tracking responses instead of steps
runs: 50
target: 1e-6
stop: {time: 25 s, gap: 1e-11}
samples: 1250
grid:
  case:
    - {label: "aggressive (the paper)", algorithm: aggressive}
    - {label: weighted, algorithm: {kind: weighted, step: 0.02}}
    - {label: response, algorithm: response}
    - {label: "response, 100 players", algorithm: response, game.players: 100}
plot: {x_limits: [0, 15], y_limits: [1e-10, 3]}
claims:
  - says: "With its defaults, response is over 10 times faster than Algorithm 1."
    order: [response, "aggressive (the paper)"]
    by: 10
  - {says: Every run reaches the target., reaches: all}
