# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: gossip}
title: Gossip beside Algorithm 1
runs: 20
network: {kind: log, directed: false}
target: 1e-6
stop: {time: 40 s, gap: 1e-8}
samples: 1000
grid: {algorithm.kind: [aggressive, gossip]}
tune:
  runs: 10
  algorithm.step: [0.002, 0.004, 0.008, 0.03, 0.06, 0.1, 0.14, 0.2, 0.3]
plot:
  - {x_limits: [0, 25], y_limits: [1e-7, 3]}
  - {name: bits, x: bits, x_limits: [0, 400], y_limits: [1e-7, 3]}
claims:
  - {says: Algorithm 1 is faster., order: [aggressive, gossip]}
  - {says: Gossip sends fewer bits., order: [gossip, aggressive], measure: bits}
