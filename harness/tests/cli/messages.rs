//! Bits, and messages that are compressed, private or not sent.

use crate::study::{Study, senders};

const GRID: &str = "
runs: 6
timing: rounds
network: grid
game: {players: 4, markets: 8}
target: 1e-6
stop: {rounds: 1500}
samples: 1500";

#[test]
fn each_copy_is_charged_what_it_holds() {
    let study = Study::new(&format!(
        "{GRID}
grid:
  algorithm:
    - synchronous
    - newton
    - consensus
    - {{kind: consensus, compression: {{bits: 4}}}}
    - {{kind: consensus, compression: {{top: 3}}}}"
    ));
    study.ok("run e.yaml --set runs=1");
    // There are 8 links. Push-sum adds a weight and a counter, and the opening of consensus a degree.
    let bits = [
        (10, 640),
        (74, 74 * 64),
        (9, 512),
        (9, 64 + 8 * 4),
        (9, 3 * (64 + 3)),
    ]
    .map(|(opening, each)| f64::from(8 * (opening * 64 + 1500 * each)));
    assert_eq!(study.numbers("runs.csv", "bits"), bits);
}

#[test]
fn every_option_reaches_the_exact_equilibrium_and_claims_can_count_bits() {
    let study = Study::new(&format!(
        "{GRID}
algorithm: {{kind: consensus, step: 0.04}}
grid:
  case:
    - {{label: exact}}
    - {{label: short, algorithm.compression: {{bits: 4}}}}
    - {{label: few, algorithm.compression: {{top: 3, bits: 8}}}}
    - {{label: rare, algorithm.trigger: {{threshold: 0.1, decay: 0.985}}}}
    - {{label: private, algorithm.privacy: {{scale: 1, decay: 0.97}}}}
claims:
  - {{order: [short, exact], by: 4, measure: bits}}
  - {{order: [short, exact], by: 4}}
plot: [{{x: bits}}, {{name: table, kind: leaderboard, measure: bits}}]"
    ));
    study
        .ok("run e.yaml")
        .expect(0, "holds: Each with over 4 times fewer bits")
        .expect(0, "fails: Each over 4 times faster");
    assert_eq!(study.column("summary.csv", "reached"), ["6"; 5]);
    assert!(study.read("results/e/leaderboard.md").contains("megabits"));
    (1..5).for_each(|cell| study.replay_and_audit(cell));
}

#[test]
fn silence_is_neither_counted_nor_read() {
    let study = Study::new(&format!(
        "{GRID}
algorithm: {{kind: consensus, trigger: {{threshold: 1e9, decay: 1}}}}"
    ));
    study.ok("run e.yaml --set runs=1");
    assert_eq!(
        [
            study.column("runs.csv", "messages"),
            study.column("runs.csv", "bits")
        ],
        [["8"], ["4608"]]
    );
    assert_eq!(study.updates(0).iter().flat_map(senders).count(), 8);
    assert_eq!(study.column("asynchrony.csv", "count")[0], "8");
    study
        .asynag("check e.yaml --set timing.loss=0.1")
        .expect(2, "split the public copies");
    study
        .asynag("check e.yaml --set network.up=0.5 --set network.period=1")
        .expect(2, "needs fixed links");
}
