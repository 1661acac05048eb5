# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: timeline}
title: Synchronous and asynchronous updates
runs: 1
game: {players: 3}
network: cycle
timing: {pace: [4, 7, 12], jitter: {uniform: [0.7, 1.3]}, delay: {uniform: [1, 6]}}
stop: {time: 100}
samples: 10
target: 1
grid:
  algorithm:
    - {kind: synchronous, label: "Synchronous: all wait for the slowest"}
    - {kind: aggressive, label: "Asynchronous: each goes on when it has a message"}
plot: {kind: timeline, x_limits: [0, 100]}
