# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: compression}
title: Short messages for newton
runs: 20
target: 1e-6
stop: {time: 3 s, gap: 1e-7}
samples: 600
curves: false
grid:
  algorithm:
    - {kind: newton, label: exact}
    - {kind: newton, compression: {bits: 8}, label: 8 bits}
    - {kind: newton, compression: auto, label: auto}
    - {kind: response, label: exact response}
  network.kind: [log, star, random]
claims:
  - {reaches: all}
  - says: "On the log network, auto needs under half the bits of exact response."
    order:
      - {algorithm: auto, network.kind: log}
      - {algorithm: exact response, network.kind: log}
    by: 2
    measure: bits
  - says: "On the log network, auto takes under 1.25 times as long as exact newton."
    order: [{algorithm: auto, network.kind: log}, {algorithm: exact, network.kind: log}]
    by: 0.8
plot: {kind: leaderboard, lines: algorithm, measure: bits}
