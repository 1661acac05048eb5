# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: bandwidth}
title: "Which algorithm for which radio?"
runs: 10
target: 1e-6
stop: {time: 100 s, gap: 1e-7}
samples: 10_000
curves: false
definitions:
  steps:
    runs: 6
    race: true
    algorithm.step: [0.002, 0.004, 0.008, 0.016, 0.03, 0.06, 0.12]
grid:
  algorithm:
    - kind: aggressive
      tune:
        runs: 6
        race: true
        algorithm.step: [0.002, 0.004, 0.008, 0.016, 0.03, 0.06, 0.12]
    - kind: aggressive
      compression: auto
      weight_floor: 0.03
      tune:
        runs: 6
        race: true
        algorithm.step: [0.002, 0.004, 0.008, 0.016, 0.03, 0.06, 0.12]
      label: aggressive compressed
    - response
    - {kind: response, compression: auto, label: response compressed}
    - newton
    - {kind: newton, compression: auto, label: newton compressed}
  timing.bandwidth: [10 kbit/s, 100 kbit/s, 1 Mbit/s, 10 Mbit/s, 100 Mbit/s]
claims:
  - says: "At 10 kbit/s, compressed newton is the fastest, and then compressed response."
    order:
      - {algorithm: newton compressed, timing.bandwidth: 10000}
      - {algorithm: response compressed, timing.bandwidth: 10000}
      - {algorithm: aggressive compressed, timing.bandwidth: 10000}
  - says: "At 100 kbit/s and without compression, response is twice as fast as newton."
    order:
      - {algorithm: response, timing.bandwidth: 100000}
      - {algorithm: newton, timing.bandwidth: 100000}
    by: 2
  - says: "At 100 Mbit/s, exact newton is faster than compressed."
    order:
      - {algorithm: newton, timing.bandwidth: 1e8}
      - {algorithm: newton compressed, timing.bandwidth: 1e8}
plot: {kind: summary, x_label: "Bandwidth of a link (bit/s)"}
