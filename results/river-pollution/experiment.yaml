# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: river-pollution}
title: Three polluters of one river
game:
  kind: formula
  per_player: {c1: [0.1, 0.12, 0.15], c2: [0.01, 0.05, 0.01], emission: [0.5, 0.25, 0.75]}
  tables: {decay: [[6.5, 4.583], [5, 6.25], [5.5, 3.75]]}
  cost: "(c1 + c2 * x) * x - (3 - 0.01 * S) * x"
  shared: ["sum(decay[j,m] * emission[j] * x[j] for j in players) <= 100 for m in range(2)"]
network: cycle
algorithm: {kind: primal-dual, step: 1, dual_step: 0.002}
measures:
  pollution: "max(sum(decay[j,m] * emission[j] * x[j] for j in players) for m in range(2))"
stop: {time: 20 s}
runs: 20
plot: {y: [distance, pollution]}
