# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: messages}
title: Cheaper and private messages
runs: 10
network: {kind: grid, rows: 4, columns: 5}
algorithm: {kind: consensus, step: 0.04}
timing: rounds
stop: {rounds: 4000}
samples: 800
target: 1e-6
grid:
  case:
    - {label: exact}
    - {label: 4 bits, algorithm.compression: {bits: 4}}
    - {label: top 3, algorithm.compression: {top: 3}}
    - {label: triggered, algorithm.trigger: {threshold: 0.1, decay: 0.995}}
    - {label: private, algorithm.privacy: {scale: 1, decay: 0.99}}
plot: {x: bits, y_limits: [1e-7, 10], x_limits: [0, 140]}
claims:
  - {says: Every run reaches the exact equilibrium., reaches: all}
  - says: "The trigger saves the most bits, and the noise costs some."
    order: [triggered, 4 bits, top 3, exact, private]
    measure: bits
