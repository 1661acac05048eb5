//! `gossip` and its schedule.

use crate::study::{Study, senders};

#[test]
fn an_exchange_takes_two_delays() {
    let study = Study::new(
        "
algorithm: {kind: gossip, step: 0.1}
network: complete
stop: {time: 20}
timing: {pace: 1, jitter: 1, delay: 4}
game: {kind: quadratic, players: 2, curvature: 1, linear: -20, start: [2, 6]}",
    );
    let updates = study.updates(0);
    let starts: Vec<_> = updates
        .iter()
        .map(|update| {
            (
                update["player"].as_u64().unwrap(),
                update["start"].as_f64().unwrap(),
            )
        })
        .collect();
    // 0 asks at 0. Then 1 asks once it is free, at 5, and 0 answers when that has arrived.
    assert_eq!(starts[..4], [(1, 4.0), (0, 8.0), (0, 9.0), (1, 13.0)]);
    // v̂ = 4 for both, and F = 2x − 20 + 2v̂.
    assert_eq!(
        [0, 1].map(|k| updates[k]["x"][0].as_f64().unwrap()),
        [6.0, 2.0 + 0.1 * 8.0]
    );
}

#[test]
fn it_converges_in_time_and_in_rounds_with_one_message_for_each_partner() {
    for timing in [
        "timing: rounds",
        "timing: {pauses: [{player: 1, until: 90}]}, stop: {time: 60 s}",
    ] {
        let study = Study::new(&format!(
            "{{
  runs: 1,
  algorithm: gossip,
  network: grid,
  game: {{kind: quadratic, players: 7}},
  target: 1e-9,
  {timing}
}}"
        ));
        study.ok("run e.yaml");
        assert_eq!(study.column("runs.csv", "status"), ["reached"]);
        let updates = study.updates(0);
        assert_eq!(
            study.numbers("runs.csv", "messages"),
            [updates.iter().flat_map(senders).count() as f64]
        );
        assert!(timing != "timing: rounds" || updates.len() == 7 * 5000);
        study.replay_and_audit(0);
    }
    Study::new("{algorithm: gossip, network: grid, timing: {loss: 0.1}}")
        .asynag("check e.yaml")
        .expect(2, "cannot lose messages");
}
