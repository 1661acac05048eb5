# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: steps}
title: Step size
runs: 10
stop: {time: 60 s}
samples: 200
grid:
  algorithm.kind: [aggressive, non-adaptive, synchronous]
  algorithm.step: [0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.02, 0.04, 0.08, 0.16]
plot:
  kind: summary
  x: algorithm.step
  y: [time_to_target, diverged]
  x_label: Step ρ
