# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: variants}
title: Variants at equal steps
runs: 50
stop: {time: 160 s, gap: 1e-9}
samples: 800
grid: {algorithm.kind: [aggressive, non-adaptive, synchronous, pcpa]}
plot: {line: mean, y_limits: [1e-8, 3]}
claims:
  - says: The aggressive step is faster than the non-adaptive one.
    order: [aggressive, non-adaptive]
  - says: Algorithm 1 beats its synchronous version.
    order: [aggressive, synchronous]
  - says: The non-adaptive variant beats the synchronous version too.
    order: [non-adaptive, synchronous]
