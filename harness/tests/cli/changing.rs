//! Networks that change during a run.

use crate::study::{Study, senders};

#[test]
fn a_period_counts_rounds_and_mass_goes_to_the_present_receivers() {
    let study = Study::new(
        "
runs: 1
timing: rounds
stop: {rounds: 6}
algorithm: average
game: {kind: quadratic, start: [3, 6, 9]}
network:
  kind: switching
  period: 2
  networks: [{edges: [[0, 1]]}, {edges: [[1, 2], [2, 0]]}]",
    );
    let updates = study.updates(0);
    let heard: Vec<_> = updates
        .chunks(3)
        .map(|round| round.iter().map(senders).collect::<Vec<_>>())
        .collect();
    let [first, second] = [
        vec![vec![], vec![0], vec![]],
        vec![vec![2], vec![], vec![1]],
    ];
    assert_eq!(
        heard,
        [&first, &first, &second, &second, &first, &first].map(Vec::clone)
    );
    // Player 1 keeps all of its (6, 1), and gets half of player 0's (3, 1).
    assert!((updates[1]["x"][0].as_f64().unwrap() - 7.5 / 1.5).abs() < 1e-14);
    study.ok("run e.yaml");
    // Broadcasts 0 to 6 have 1, 1, 2, 2, 1, 1 and 2 copies in all.
    assert_eq!(study.column("runs.csv", "messages"), ["10"]);
}

#[test]
fn a_link_is_up_by_chance_and_both_ways() {
    let study = Study::new(
        "
timing: rounds
stop: {rounds: 1000}
game: {players: 4, markets: 1}
network: {kind: complete, up: 0.3, period: 1}",
    );
    let updates = study.updates(0);
    for round in updates.chunks(4) {
        assert!((0..4).all(|i| {
            senders(&round[i])
                .iter()
                .all(|&j| senders(&round[j as usize]).contains(&(i as u64)))
        }));
    }
    // 6,000 draws have a standard deviation of 0.006.
    let share = updates
        .iter()
        .map(|update| senders(update).len())
        .sum::<usize>() as f64
        / 12_000.0;
    assert!((share - 0.3).abs() < 0.02, "{share}");
}

#[test]
fn variants_converge_replay_and_pass_the_audit() {
    let study = Study::new(
        "
runs: 2
game: {kind: quadratic, players: 6}
target: 1e-6
stop: {time: 60 s, gap: 1e-7}
grid:
  network:
    - {kind: grid, up: 0.6, period: 30}
    - kind: switching
      period: 25
      directed: false
      networks: [{kind: circulant, offsets: [2]}, {kind: circulant, offsets: [3]}]
  algorithm:
    - weighted
    - {kind: weighted, robust: true}
    - newton
    - {kind: consensus, step: 0.03}
    - {kind: synchronous, step: 0.02}
    - gossip",
    );
    study.ok("run e.yaml");
    assert_eq!(study.column("summary.csv", "reached"), ["2"; 12]);
    (0..12).for_each(|cell| study.replay_and_audit(cell));
    study.ok("verify results/e");
    study.write("shown.yaml", study.ok("show e.yaml").out);
}

#[test]
fn unsound_changes_are_refused() {
    for (yaml, words) in [
        (
            "network: {kind: switching, period: 5,
                networks: [{kind: circulant, offsets: [2]}, {kind: circulant, offsets: [4]}]}",
            "in the union",
        ),
        (
            "network: {kind: switching, period: 5, networks: [cycle, {edges: [[0, 1]]}]}",
            "set game.players",
        ),
        (
            "network: {kind: switching, period: 5, networks: [cycle, {edges: [[0, 9]]}]}, game: {players: 4}",
            "none of the 4 players",
        ),
        (
            "network: {kind: switching, period: 5, networks: [cycle, {kind: circulant, offsets: [19]}]},
                algorithm: consensus",
            "needs an undirected network",
        ),
        ("network: {up: 0.5}", "period: missing"),
        ("network: {period: 5}", "applies only with `up`"),
        (
            "network: {up: 0.5, period: 2.5}, timing: rounds",
            "whole number",
        ),
    ] {
        Study::new(&format!("{{{yaml}}}"))
            .asynag("check e.yaml")
            .expect(2, words);
    }
}
