# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: response-cycle}
title: Response on the cycle
runs: 50
network: cycle
target: 1e-6
stop: {time: 70 s, gap: 1e-8}
samples: 350
grid:
  algorithm:
    - aggressive
    - {kind: response, label: "response, defaults"}
    - kind: response
      damping: 0.15
      theta: 0.05
      label: "response, damping 0.15, theta 0.05"
plot: {y_limits: [1e-7, 1e4]}
claims:
  - says: "With its defaults, response fails on the cycle."
    fails: "response, defaults"
  - says: "With a small k and a small theta it converges, over 3 times faster than Algorithm 1."
    order: ["response, damping 0.15, theta 0.05", aggressive]
    by: 3
  - {reaches: "response, damping 0.15, theta 0.05"}
