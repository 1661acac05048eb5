# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: loss}
title: Lost messages
runs: 50
algorithm: {kind: weighted, step: 0.02}
target: 1e-6
stop: {time: 40 s, gap: 1e-7}
samples: 200
grid:
  case:
    - {label: no loss}
    - {label: "1% lost, plain", timing.loss: 0.01, stop.time: 20 s, runs: 20}
    - {label: "30% lost, robust", timing.loss: 0.3, algorithm.robust: true}
    - label: "30% lost in bursts of 10, robust"
      timing.loss: {rate: 0.3, burst: 10}
      algorithm.robust: true
plot: {y: [gap, min_weight], x_limits: [0, 30], y_limits: [1e-6, 3]}
claims:
  - says: Plain push-sum loses its mass and stops in the wrong place.
    fails: "1% lost, plain"
  - says: "With running sums, every run converges at 30% loss."
    reaches: ["30% lost, robust", "30% lost in bursts of 10, robust"]
