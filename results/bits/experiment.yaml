# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: bits}
title: "What newton's speed costs in bits"
runs: 20
target: 1e-6
stop: {time: 2 s}
samples: 200
grid: {algorithm.kind: [newton, response]}
plot: {x: bits, x_limits: [0, 100], y_limits: [1e-10, 100]}
claims:
  - {says: newton is faster., order: [newton, response]}
  - says: response needs under a quarter of the bits.
    order: [response, newton]
    by: 4
    measure: bits
