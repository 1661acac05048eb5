//! Short messages for push-sum.

use crate::study::Study;

#[test]
fn the_limit_is_exact_and_no_mass_is_lost() {
    let study = Study::new(
        "runs: 2
game: {players: 6, markets: 6}
network: {kind: circulant, offsets: [1, 2]}
timing: {delay: {exponential: 12}}
stop: {time: 60 s, gap: 1e-11}
target: 1e-11
plot: []
grid:
  algorithm.compression: [auto, {bits: 8}]
  algorithm:
    - newton
    - average
    - {kind: weighted, step: 0.03}
    - {kind: synchronous, step: 0.05}
    - {kind: aggressive, step: 0.01, weight_floor: 0.05}",
    );
    study.ok("run e.yaml");
    assert_eq!(study.column("runs.csv", "status"), ["reached"; 20]);
    for cell in [0, 4, 5, 7] {
        study.replay_and_audit(cell);
    }
    let audit = study.ok("audit e.yaml");
    audit.expect(0, "ok    conservation of mass");
}

/// Five players of the complete network send 20 copies in each of 10 rounds, and as many to open.
#[test]
fn every_bit_is_counted() {
    let study = Study::new(
        "runs: 1
game: {players: 5, markets: 10}
network: complete
timing: rounds
stop: {rounds: 10}
plot: []
grid:
  algorithm:
    - {kind: weighted, compression: {bits: 4}}
    - {kind: newton, compression: {bits: 8}}
    - {kind: weighted, compression: auto}
    - {kind: newton, compression: auto}",
    );
    study.ok("run e.yaml");
    let openings_and_later = [
        (12 * 64, 10 * 4 + 3 * 64),
        (112 * 64, 110 * 8 + 4 * 64),
        (10 * 20 + 32, 10 * 8 + 16 + 32 + 32),
        (
            110 * 20 + 32,
            10 + 16 + 5 * (8 + 10 * 4) + 16 + 10 * 17 + 32,
        ),
    ];
    let expected = openings_and_later.map(|(opening, later)| f64::from(20 * opening + 200 * later));
    assert_eq!(study.numbers("runs.csv", "bits"), expected);
}

#[test]
fn it_meets_shared_limits_and_tracks_a_moving_game() {
    let study = Study::new(
        "runs: 2
game: {kind: formula, per_player: {c: [10, 20, 30]}, shared: [S <= 45]}
stop: {time: 3 s}
target: 1e-9
plot: []
grid:
  game.cost: [c * x - (100 - S) * x, c * x - (100 + 20 * exp(-20 * t) - S) * x]
  algorithm: [{kind: newton, compression: auto}]",
    );
    study.ok("run e.yaml");
    assert_eq!(study.column("runs.csv", "status"), ["reached"; 4]);
}

#[test]
fn what_would_split_the_copies_is_refused() {
    for (rest, words) in [
        ("}, timing: {loss: 0.1}", "cannot lose messages"),
        ("}, network: {up: 0.5, period: 50}", "needs fixed links"),
        (", robust: true}", "cannot be `robust`"),
    ] {
        let study = Study::new(&format!(
            "{{algorithm: {{kind: newton, compression: auto{rest}}}"
        ));
        study.asynag("check e.yaml").expect(2, words);
    }
    for (compression, words) in [
        ("8", "{bits: 8}"),
        ("{bits: 1}", "from 2 to 52"),
        ("{top: 3}", "unknown key"),
    ] {
        let study = Study::new(&format!("algorithm: {{compression: {compression}}}"));
        study.asynag("check e.yaml").expect(2, words);
    }
}

#[test]
fn a_weight_that_may_collapse_gets_a_warning() {
    let study = Study::new("algorithm: {kind: aggressive, compression: auto}");
    study.ok("check e.yaml").expect(0, "weight_floor");
    for set in [
        "algorithm.weight_floor=0.03",
        "algorithm.kind=weighted",
        "timing.delay=5",
    ] {
        assert_eq!(study.ok(&format!("check e.yaml --set {set}")).err, "");
    }
}
