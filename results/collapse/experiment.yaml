# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: collapse}
title: Weight collapse when players never wait
runs: 50
stop: {time: 10 s}
samples: 200
target: 1e-3
grid: {timing.wake: [on-message, free]}
plot: {y: [gap, min_weight]}
claims:
  - {says: "Waking on a message, every run converges.", reaches: on-message}
  - {says: "Waking at once, no run does.", fails: free}
