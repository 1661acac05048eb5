# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: affine}
title: A game that is not aggregative
runs: 10
game: {kind: affine, players: 10}
network: log
timing: rounds
stop: {rounds: 500, gap: 1e-11}
samples: 500
target: 1e-6
grid: {algorithm: [gradient-play, weighted, {kind: newton, tune: {}}]}
tune:
  runs: 4
  algorithm.step: [0.01, 0.02, 0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.3, 0.4, 0.5, 0.7]
plot:
  x_limits: [0, 150]
  y_limits: [1e-10, 10]
  note: "A message of newton holds 110 numbers, and the others 10."
claims:
  - {says: Every run reaches the target., reaches: all}
  - says: Tracking the profile by push-sum takes fewer rounds than gradient play.
    order: [weighted, gradient-play]
