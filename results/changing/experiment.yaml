# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: changing}
title: Links that come and go
runs: 20
target: 1e-6
stop: {time: 4 s, gap: 1e-11}
samples: 400
algorithm: newton
grid:
  network:
    - {label: log, kind: log}
    - {label: "log, each link up half the time", kind: log, up: 0.5, period: 50}
    - label: two rings in turn
      kind: switching
      period: 50
      networks: [{kind: circulant, offsets: [4]}, {kind: circulant, offsets: [5]}]
plot: {x_limits: [0, 2.5], y_limits: [1e-10, 100], note: All run newton.}
claims:
  - {says: Every run reaches the target., reaches: all}
  - says: Fewer links at a time take longer.
    order: [log, "log, each link up half the time", two rings in turn]
