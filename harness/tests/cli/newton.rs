use crate::generator::{Generated, generate};
use crate::study::Study;

/// The median times of `average` and of `newton`, which must reach the target in every run.
fn times(settings: &str) -> [f64; 2] {
    let study = Study::new(&format!(
        "{{
  runs: 6,
  target: 1e-6,
  stop: {{time: 60 s, gap: 1e-7}},
  samples: 6000,
  curves: false,
  plot: [],
  grid: {{algorithm.kind: [average, newton]}},
  {settings}
}}"
    ));
    study.ok("run e.yaml");
    assert_eq!(
        study.column("summary.csv", "reached"),
        ["6", "6"],
        "{settings}"
    );
    [0, 1].map(|row| {
        study.column("summary.csv", "median_time_to_target_ms")[row]
            .parse()
            .unwrap()
    })
}

#[test]
fn it_keeps_pace_with_averaging() {
    let (cap, kinks) = (
        "game: {kind: oligopoly, shared: [{limit: 75}]}",
        "game: {markets: 4, a: {uniform: [2, 60]}, capacity: {uniform: [0.5, 6]}}",
    );
    for (settings, factor) in [
        ("network: random".to_string(), 1.25),
        (format!("{kinks}, network: cycle"), 1.25),
        (
            "game: {kind: quadratic, coupling: -0.2}, network: cycle".into(),
            1.25,
        ),
        (
            "algorithm: {robust: true}, timing: {loss: 0.3}".into(),
            1.25,
        ),
        ("network: cycle, timing: {wake: free}".into(), 1.25),
        (format!("{cap}, network: complete"), 2.0),
        (
            format!("{cap}, network: cycle, timing: {{wake: free}}"),
            2.0,
        ),
    ] {
        let [average, newton] = times(&settings);
        assert!(
            newton <= factor * average,
            "{settings}: {newton} against {average}"
        );
    }
}

#[test]
fn it_copes_with_many_constraints_and_kinks_on_a_cycle() {
    let shared: Vec<String> = (0..7)
        .map(|k| format!("{{weights: {{uniform: [-0.5, 2]}}, limit: {}}}", 40 + 5 * k))
        .collect();
    let [average, newton] = times(&format!(
        "network: cycle, game: {{kind: quadratic, dimension: 3, upper: {{uniform: [1, 6]}}, shared: [{}]}}",
        shared.join(", ")
    ));
    assert!(newton <= 2.0 * average, "{newton} against {average}");
}

#[test]
fn a_profile_ranks_by_rows_won_and_leaves_yardsticks_out() {
    let study = Study::new(
        "
runs: 2
stop: {time: 3 s}
grid: {algorithm: [aggressive, newton, average], network: [log, star]}
plot: {kind: profile, note: Mind the price.}",
    );
    study.ok("run e.yaml");
    let svg = study.read("figures/e.svg");
    assert!(
        [
            "1. newton (best in 2)",
            "2. aggressive (best in 0)",
            "the price."
        ]
        .iter()
        .all(|text| svg.contains(text))
            && !svg.contains("average")
    );
}

#[test]
fn it_survives_roots_with_no_response_and_responses_that_jump() {
    for game in [
        "{kind: formula, players: 3, cost: 'x - x / max(S, 1e-9)'}",
        "{kind: formula, players: 3, cost: x - 10 * x / S}",
        "{kind: formula, players: 3, cost: 'x - 10 * x / sqrt(max(S, 1e-9))'}",
        "{kind: formula, players: 3, cost: x - x * (100 - S^2)}",
        "{kind: formula, per_player: {v: [2, 4, 8]}, cost: x - v * log(1 + S)}",
        "{kind: affine, matrix: [[1, 20], [-20, 1]], offset: -1, lower: -1, upper: 1}",
    ] {
        let study = Study::new(&format!(
            "{{game: {game}, algorithm: newton, runs: 10, target: 1e-6, plot: []}}"
        ));
        study.ok("run e.yaml");
        assert_eq!(study.column("summary.csv", "reached"), ["10"], "{game}");
    }
}

/// Whether one run from the default start reaches a gap of 1e-6 within the default 20 s.
fn reaches(generated: &Generated) -> bool {
    let study = Study::new(&format!(
        "
game: {}
algorithm: newton
runs: 1
target: 1e-6
stop: {{gap: 1e-7}}
plot: []
curves: false",
        generated.game
    ));
    study.ok("run e.yaml");
    study.column("summary.csv", "reached") == ["1"]
}

fn misses_among(games: usize) -> Vec<usize> {
    (0..games)
        .filter(|&number| {
            let generated = generate(number);
            generated.is_strongly_monotone && !reaches(&generated)
        })
        .collect()
}

#[test]
fn it_reaches_a_sample_of_strongly_monotone_games() {
    assert_eq!(misses_among(24), [0; 0]);
}

#[test]
#[ignore = "takes minutes"]
fn it_reaches_nearly_all_strongly_monotone_games() {
    let misses = misses_among(2000);
    println!("missed: {misses:?}");
    assert!(misses.len() <= 26);
}
