# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: average}
title: What the network allows
runs: 50
algorithm: average
target: 1e-6
stop: {time: 15 s, gap: 1e-11}
samples: 750
grid: {network.kind: [cycle, star, log, complete]}
plot: {x_limits: [0, 2], y_limits: [1e-10, 3], y_label: Relative gap to the mean}
claims:
  - {reaches: all}
  - says: "For averaging alone, the star is faster than the log network."
    order: [complete, star, log, cycle]
