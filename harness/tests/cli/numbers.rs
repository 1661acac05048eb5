//! The simulator against an independent one, against published equilibria, and against its own past.

use asynag::bench::Bench;
use asynag::prelude::Registry;

use crate::plain::Plain;
use crate::study::Study;

#[test]
fn every_variant_and_game_conforms() {
    assert_eq!(
        asynag::conformance::faults(&Registry::default()),
        Vec::<String>::new()
    );
}

#[test]
fn a_plain_simulator_gives_the_same_runs() {
    for extra in [
        "network: log",
        "network: cycle",
        "network: star",
        "network: complete",
        "game: {capacity: {uniform: [1, 6]}}",
        "game: {players: 40}",
    ] {
        let bench = Bench::new(&format!("{{{extra}, stop: {{time: 1000}}, samples: 50}}"));
        for run in 0..3 {
            let (fast, plain) = (
                bench.simulate(run).remove(0),
                Plain::new(&bench).run(run, 1000.0, 50),
            );
            assert_eq!(
                (fast.updates, fast.messages),
                (plain.updates, plain.messages),
                "{extra}"
            );
            assert!(
                asynag::algorithms::numeric::distance(&fast.gaps, &plain.gaps) < 1e-10,
                "{extra}"
            );
        }
    }
}

#[test]
fn variants_reach_the_equilibrium_of_every_game() {
    let shared = "shared: [{weights: 1, limit: 75}]";
    for yaml in [
        "
game: oligopoly
algorithm: {step: 0.1}
grid: {algorithm.kind: [aggressive, non-adaptive, weighted, pcpa]}",
        "
game: {kind: oligopoly, start: 0}
network: star
algorithm: {step: 0.5}
grid: {algorithm.kind: [synchronous, consensus]}",
        "{algorithm: response, grid: {game: [cournot, oligopoly, quadratic, charging]}}",
        "{algorithm: {kind: response, damping: 0.15, theta: 0.05}, network: cycle}",
        "{algorithm: {kind: weighted, step: 0.02, robust: true}, timing: {loss: 0.3}}",
        "{algorithm: weighted, timing: {wake: free}}",
        "{algorithm: {kind: pcpa, perturbation: 1, decay: 2}}",
        "
timing:
  delay: {pareto: {scale: 2, shape: 1.5}, max: 99}
  pauses: [{players: [1, 2], from: 1 s, until: 2 s}]
algorithm: weighted",
        &format!(
            "
game: {{kind: oligopoly, {shared}}}
algorithm: {{kind: primal-dual, step: 0.1, dual_step: 0.01}}"
        ),
    ] {
        let study = Study::new(yaml);
        study.ok(
            "run e.yaml --set runs=3 --set target=1e-6 --set stop.time=60000 --set stop.gap=1e-8",
        );
        assert!(
            study
                .column("runs.csv", "status")
                .iter()
                .all(|status| status == "reached"),
            "{yaml}"
        );
    }
}

#[test]
fn plain_push_sum_ends_in_the_wrong_place_under_loss() {
    let gaps =
        Bench::new("{algorithm: average, timing: {loss: 0.3}, stop: {time: 1500}, samples: 3}")
            .simulate(0)
            .remove(0)
            .gaps;
    assert!(
        gaps[3] > 0.01 && (gaps[3] - gaps[2]).abs() < 1e-6,
        "{gaps:?}"
    );
}

/// If one of these changes, so do published numbers: raise the numerics version.
#[test]
fn digests_are_pinned() {
    let study = Study::new(
        "\
runs: 1
stop: {time: 1000}
network: grid
grid:
  case:
    - {label: aggressive}
    - {label: non-adaptive, algorithm: {kind: non-adaptive, step: {initial: 0.004, power: 0.7}}}
    - {label: synchronous, algorithm: synchronous, game.capacity: 3}
    - {label: pcpa, algorithm: {kind: pcpa, perturbation: 1}}
    - {label: average, algorithm: average, network: random}
    - {label: weighted, algorithm: {kind: weighted, robust: true}, timing.loss: {rate: 0.2, burst: 3}}
    - {label: response, algorithm: response, game: charging}
    - {label: primal-dual, algorithm: primal-dual, game: {kind: oligopoly, shared: [{limit: 75}]}}
    - {label: consensus, algorithm: consensus, game: quadratic}",
    );
    study.ok("run e.yaml");
    let digests: Vec<String> = study
        .table("runs.csv")
        .iter()
        .map(|row| format!("{} {}", row["case"], &row["digest"][..12]))
        .collect();
    assert_eq!(
        digests,
        [
            "aggressive f36108369b02",
            "non-adaptive b11b8d869455",
            "synchronous 4167a67e5c6b",
            "pcpa 04311d3ef7e1",
            "average 18ea7d6a9ce9",
            "weighted 93a89de951d3",
            "response b5f7a6527389",
            "primal-dual ff9f1e45fbc9",
            "consensus 112059e8ac18"
        ]
    );
    assert!(
        study
            .read("results/e/manifest.json")
            .contains("\"numerics_version\": 2,")
    );
}
