# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: players}
title: Number of players
runs: 50
stop: {time: 30 s, gap: 1e-9}
samples: 600
grid: {game.players: [5, 10, 20, 30]}
plot:
  - {line: mean, y_limits: [1e-8, 3]}
  - {name: median, title: "Number of players, by the median", y_limits: [1e-8, 3]}
claims:
  - {says: "Algorithm 1 converges with 5, 10, 20 and 30 players.", reaches: all}
  - {says: "More players are slower, from 5 to 10.", order: [5, 10]}
  - {says: "More players are slower, from 10 to 30.", order: [10, 20, 30]}
