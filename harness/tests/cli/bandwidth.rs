//! Links that carry only so many bits a second.

use crate::study::Study;

/// Each update's player, start and end.
fn schedule(study: &Study, cell: usize) -> Vec<(u64, f64, f64)> {
    let updates = study.updates(cell);
    let time = |update: &serde_json::Value, name: &str| update[name].as_f64().unwrap();
    updates
        .iter()
        .map(|update| {
            (
                update["player"].as_u64().unwrap(),
                time(update, "start"),
                time(update, "end"),
            )
        })
        .collect()
}

/// Player 0 takes 1 ms for an update, and player 1 takes 4. A delay is 2 ms, and 64 bits take 1 ms.
fn pair(rest: &str) -> Study {
    Study::new(&format!(
        "game: {{kind: quadratic, players: 2}}
timing: {{pace: [1, 4], jitter: 1, delay: 2, bandwidth: 64 kbit/s}}
stop: {{time: 23}}
{rest}"
    ))
}

/// A message of push-sum has three numbers, and takes 3 ms. The openings arrive at 3 + 2. Player
/// 0's first broadcast arrives at 6 + 3 + 2 = 11, but player 1 is sending until 9 + 3. And so on.
#[test]
fn two_players_wake_as_worked_out_by_hand() {
    let study = pair("");
    let expected = [
        (0, 5., 6.),
        (1, 5., 9.),
        (1, 12., 16.),
        (0, 14., 15.),
        (1, 20., 24.),
        (0, 21., 22.),
    ];
    assert_eq!(schedule(&study, 0), expected);
    study.replay_and_audit(0);
}

#[test]
fn a_player_that_waits_for_no_message_still_waits_for_its_link() {
    let study = pair("grid: {timing.wake: [free]}");
    let of_first = schedule(&study, 0)
        .into_iter()
        .filter(|&(player, ..)| player == 0);
    assert_eq!(
        of_first.map(|(_, start, _)| start).collect::<Vec<_>>(),
        [3., 7., 11., 15., 19.]
    );
}

/// `splitting` opens with two numbers, and then sends none and two in turn.
#[test]
fn rounds_wait_for_sizes_that_repeat() {
    let study = pair("algorithm: splitting");
    let starts: Vec<f64> = schedule(&study, 0)
        .iter()
        .step_by(2)
        .map(|&(_, start, _)| start)
        .collect();
    assert_eq!(starts, [2. + 2., 4. + 4. + 2., 10. + 4. + 2. + 2.]);
}

/// A message of `gossip` is one number. The request arrives at 1 + 2, and the reply at 3 + 1 + 2.
#[test]
fn a_meeting_pays_for_both_of_its_messages() {
    let study = pair("algorithm: gossip");
    assert_eq!(schedule(&study, 0)[..2], [(1, 3., 7.), (0, 6., 7.)]);
    study.replay_and_audit(0);
}

#[test]
fn cells_with_other_sizes_do_not_share_a_schedule() {
    let variants = [
        "newton",
        "{kind: newton, compression: auto}",
        "{kind: weighted, compression: {bits: 5}}",
        "consensus",
        "{kind: consensus, compression: {top: 1}}",
        "gradient-play",
        "pcpa",
    ];
    let digests = |variants: &[&str]| {
        let study = Study::new(&format!(
            "
runs: 1
game: {{players: 4, markets: 3}}
network: star
timing: {{bandwidth: 1e5}}
stop: {{time: 900}}
plot: []
grid: {{algorithm: [{}]}}",
            variants.join(", ")
        ));
        study.ok("run e.yaml");
        study.column("runs.csv", "digest")
    };
    let alone: Vec<String> = variants
        .iter()
        .flat_map(|variant| digests(&[variant]))
        .collect();
    assert_eq!(digests(&variants), alone);
}

#[test]
fn spellings_agree_and_no_limit_changes_nothing() {
    let digest = |timing: &str| {
        let study = Study::new(&format!(
            "{{runs: 1, plot: [], stop: {{time: 200}}, timing: {{{timing}}}}}"
        ));
        study.ok("run e.yaml");
        study.column("runs.csv", "digest")
    };
    assert_eq!(digest("bandwidth: unlimited"), digest(""));
    assert_eq!(
        digest("bandwidth: 0.25 Mbit/s"),
        digest("bandwidth: 250kbps")
    );
    assert_ne!(digest("bandwidth: 250_000"), digest(""));
}

#[test]
fn what_has_no_fixed_size_or_rate_is_refused() {
    for (yaml, words) in [
        ("timing: {bandwidth: 1 MB/s}", "1 Mbit/s"),
        ("timing: {bandwidth: 1 MBps}", "1 Mbit/s"),
        ("timing: {bandwidth: 0}", "positive"),
        (
            "timing: {rounds: true, bandwidth: 1e6}",
            "means nothing in rounds",
        ),
        (
            "
timing: {bandwidth: 1e6}
network: star
algorithm: {kind: consensus, trigger: {threshold: 1}}",
            "depend on the data",
        ),
    ] {
        Study::new(yaml).asynag("check e.yaml").expect(2, words);
    }
}
