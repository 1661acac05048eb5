# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: coal-market}
title: A coal market with a quota for each firm
game:
  kind: formula
  dimension: 2
  per_player: {quota: [29208, 14956, 15836]}
  per_entry: {c: [[0.55, 0.81], [0.62, 1.25], [0.78, 1.35]]}
  cost: "sum((c - 2.5 + 0.0000166666667 * sum(S)) * x)"
  upper: [[21000, 16000], [17000, 22000], [18000, 14000]]
  constraints: ["x[i,0] + x[i,1] <= quota"]
  start: 0
network: cycle
algorithm: {kind: weighted, step: 500}
measures: {price: "2.5 - 0.0000166666667 * sum(S)", profit: "-social_cost"}
stop: {time: 2500}
runs: 20
plot: {y: [price, profit], x_limits: [0, 1]}
