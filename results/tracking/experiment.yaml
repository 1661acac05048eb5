# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: tracking}
title: Tracking a demand that moves
runs: 10
game:
  kind: formula
  players: 10
  per_player: {a: {uniform: [2, 12]}, b: {uniform: [2, 3]}}
  cost: "a * x + b * x^2 - (95 + 20 * sin(2 * pi * f * t) - S) * x"
stop: {time: 4 s}
samples: 398
curves: false
definitions:
  steps:
    runs: 10
    algorithm.step: [0.0002, 0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.03, 0.06, 0.09, 0.12, 0.16]
grid:
  algorithm:
    - kind: synchronous
      tune:
        runs: 10
        algorithm.step: [0.0002, 0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.03, 0.06, 0.09, 0.12, 0.16]
    - kind: aggressive
      tune:
        runs: 10
        algorithm.step: [0.0002, 0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.03, 0.06, 0.09, 0.12, 0.16]
    - {kind: response, tune: {runs: 2, algorithm.damping: [0.1, 0.25, 0.5, 1]}}
    - newton
  game.tables.f: [0.5, 1, 2, 5, 10]
claims:
  - says: "At 1 Hz, response tracks better than the paper's algorithm."
    order:
      - {algorithm: response, game.tables.f: 1}
      - {algorithm: aggressive, game.tables.f: 1}
    measure: tracking_error
  - says: "At 1 Hz, the paper's algorithm tracks better than one that waits for its slowest player."
    order:
      - {algorithm: aggressive, game.tables.f: 1}
      - {algorithm: synchronous, game.tables.f: 1}
    measure: tracking_error
  - says: "At 1 Hz, newton tracks better than response."
    order: [{algorithm: newton, game.tables.f: 1}, {algorithm: response, game.tables.f: 1}]
    measure: tracking_error
  - says: The error of newton grows by over half from 1 Hz to 2 Hz.
    order: [{algorithm: newton, game.tables.f: 1}, {algorithm: newton, game.tables.f: 2}]
    measure: tracking_error
    by: 1.5
plot:
  kind: summary
  y: tracking_error
  y_limits: [0.007, 0.5]
  x_label: "Frequency of the demand (Hz)"
