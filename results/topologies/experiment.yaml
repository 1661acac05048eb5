# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: topologies}
title: Network structure
runs: 50
stop: {time: 60 s, gap: 1e-9}
samples: 600
grid: {network.kind: [cycle, star, log, complete]}
plot:
  - {line: mean, y_limits: [1e-8, 3]}
  - {name: networks, kind: networks, title: The four networks}
claims:
  - {says: Algorithm 1 converges on all four networks., reaches: all}
  - says: The complete network is the fastest and the cycle the slowest.
    order: [complete, log, star, cycle]
  - {says: The star is slower than the log network., order: [log, star]}
