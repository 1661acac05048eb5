# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: vanishing}
title: "Under the theorem's assumptions"
runs: 20
timing: {jitter: {exponential: 1, min: 0.1, max: 4}, delay: {exponential: 5, max: 20}}
stop: {time: 40 s, gap: 1e-9}
grid:
  algorithm.step:
    - {label: "0.003 / (1 + t / 1000)", initial: 0.003, scale: 1000, power: 1}
    - {label: "0.003 / (1 + t / 10000)", initial: 0.003, scale: 10000, power: 1}
    - {label: constant 0.003, value: 0.003}
target: 0.01
plot: {y_limits: [1e-8, 3]}
claims:
  - says: "With a vanishing step, Algorithm 1 converges, as Proposition 3 says."
    reaches: all
