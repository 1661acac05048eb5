//! `timing: rounds`.

use crate::study::Study;

#[test]
fn every_player_updates_once_in_each_round() {
    let study = Study::new(
        "
runs: 2
timing: rounds
stop: {rounds: 300}
game: {players: 4, markets: 2}
network: cycle
target: 0.5
grid: {algorithm.kind: [aggressive, synchronous, gradient-play]}",
    );
    study.ok("run e.yaml").expect(0, "rounds");
    assert_eq!(study.column("runs.csv", "updates"), ["1200"; 6]);
    // No one is behind in lock-step, so the aggressive step is the plain one.
    let digests = study.column("runs.csv", "digest");
    assert_eq!(digests[..2], digests[2..4]);
    assert!(study.read("figures/e.svg").contains("Rounds"));
    study
        .ok("cite results/e")
        .expect(0, "sampled at 300 even steps");
    study.replay_and_audit(0);
    study.ok("verify results/e");
    study.write("shown.yaml", study.ok("show e.yaml").out);
    study.ok("check shown.yaml");
}

#[test]
fn times_and_rounds_do_not_mix() {
    for (yaml, words) in [
        ("{stop: {rounds: 5}}", "needs `timing: rounds`"),
        ("{timing: rounds, stop: {time: 5}}", "use `stop.rounds`"),
        (
            "{timing: {rounds: true, delay: 3}}",
            "means nothing in rounds",
        ),
        (
            "{grid: {timing: [rounds, {delay: 1}]}}",
            "split the experiment",
        ),
    ] {
        Study::new(yaml).asynag("check e.yaml").expect(2, words);
    }
}
