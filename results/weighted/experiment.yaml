# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: weighted}
title: Remedies for weight collapse
runs: 50
timing: {wake: free}
target: 1e-6
stop: {time: 60 s}
samples: 200
grid:
  case:
    - {label: weighted, algorithm: {kind: weighted, step: 0.01}}
    - label: aggressive with a weight floor
      algorithm: {weight_floor: 0.001}
      runs: 10
      stop.time: 20 s
    - {label: aggressive, algorithm: aggressive, runs: 10, stop.time: 20 s}
  network.kind: [cycle, star, log, complete]
plot: {x_limits: [0, 40], y_limits: [1e-6, 1e4]}
claims:
  - says: The weighted step converges on all four networks when players never wait.
    reaches: weighted
  - says: "Algorithm 1 does too, given the authors' weight floor of 0.001."
    reaches: aggressive with a weight floor
  - {says: Algorithm 1 as printed converges on none., fails: aggressive}
