# The experiment as it ran, after merges and --set. It runs from this folder.
saved: {name: newton}
title: As fast as the network can average
runs: 50
target: 1e-6
stop: {time: 15 s, gap: 1e-11}
samples: 1500
grid:
  case:
    - {label: "aggressive (the paper)", algorithm: aggressive, stop.time: 25 s}
    - {label: newton, algorithm: newton}
    - {label: "average (a yardstick)", algorithm: average}
plot:
  x_limits: [0, 4]
  y_limits: [1e-10, 100]
  note: "A message of newton holds 110 numbers, and one of aggressive 10."
claims:
  - says: "With nothing tuned, newton is over 15 times faster than Algorithm 1, with messages 11 times as long."
    order: [newton, "aggressive (the paper)"]
    by: 15
  - says: It takes under 1.25 times as long as averaging alone.
    order: [newton, "average (a yardstick)"]
    by: 0.8
  - {says: Every run reaches the target., reaches: all}
