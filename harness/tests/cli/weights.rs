//! The key `network.weights`.

use crate::study::Study;

const GAME: &str = "
game: {kind: formula, per_player: {r: [1, 2, 3]}, cost: (x - r)^2 + 0.5 * S * x, start: [4, 0, 9]}
timing: rounds
stop: {rounds: 30}
runs: 1
";

fn study(algorithm: &str, network: &str) -> Study {
    Study::new(&format!(
        "{GAME}algorithm: {{kind: {algorithm}, step: 0.05}}\nnetwork: {network}"
    ))
}

fn final_gap(study: &Study) -> f64 {
    study.ok("run e.yaml");
    study.numbers("runs.csv", "final_gap")[0]
}

/// The gap of `consensus` after 30 rounds, from its equations in matrix form.
fn consensus_by_hand(weights: [[f64; 3]; 3]) -> f64 {
    let mut x = [4.0, 0.0, 9.0];
    let mut v = x;
    for _ in 0..30 {
        let mixed = weights.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2]);
        for i in 0..3 {
            let gradient = 2.0 * (x[i] - (i + 1) as f64) + 1.5 * mixed[i] + 0.5 * x[i];
            let next = (x[i] - 0.05 * gradient).max(0.0);
            v[i] = mixed[i] + next - x[i];
            x[i] = next;
        }
    }
    // 2.5 x = 2 r − S / 2, so that S = 3.
    asynag::algorithms::numeric::distance(&x, &[0.2, 1.0, 1.8]) / 1.8
}

#[test]
fn consensus_mixes_by_the_matrix_in_whatever_form_it_comes() {
    let weights = [[0.9, 0.1, 0.0], [0.1, 0.6, 0.3], [0.0, 0.3, 0.7]];
    let expected = consensus_by_hand(weights);
    for network in [
        format!("{{edges: [[0, 1], [1, 2]], directed: false, weights: {weights:?}}}"),
        format!("{{matrix: {weights:?}, weights: given}}"),
        "{file: links.csv, directed: false, weights: given}".into(),
    ] {
        let study = study("consensus", &network);
        study.write("links.csv", "from,to,weight\n0,1,0.1\n1,2,0.3\n");
        let found = final_gap(&study);
        assert!(
            (found - expected).abs() < 1e-12,
            "{network}: {found} and {expected}"
        );
        study.replay_and_audit(0);
        study.ok("verify results/e");
    }
}

#[test]
fn a_rule_gives_the_weights_of_its_definition() {
    let path = "edges: [[0, 1], [1, 2]], directed: false";
    let (half, third) = (0.5, 1.0 / 3.0);
    let metropolis = [
        [2.0 * third, third, 0.0],
        [third; 3],
        [0.0, third, 2.0 * third],
    ];
    let found = final_gap(&study(
        "consensus",
        &format!("{{{path}, weights: metropolis}}"),
    ));
    assert!((found - consensus_by_hand(metropolis)).abs() < 1e-12);

    let uniform = [[half, half, 0.0], [third; 3], [0.0, half, half]];
    let by_name = final_gap(&study(
        "gradient-play",
        &format!("{{{path}, weights: uniform}}"),
    ));
    let written = final_gap(&study(
        "gradient-play",
        &format!("{{{path}, weights: {uniform:?}}}"),
    ));
    let other = final_gap(&study(
        "gradient-play",
        &format!("{{{path}, weights: metropolis}}"),
    ));
    assert!((by_name - written).abs() < 1e-12 && (by_name - other).abs() > 1e-4);
}

#[test]
fn weights_that_do_not_suit_the_variant_are_refused() {
    let rows_only =
        "{kind: complete, weights: [[0.5, 0.5, 0], [0.5, 0.25, 0.25], [0.5, 0.25, 0.25]]}";
    study("gradient-play", rows_only).ok("check e.yaml");
    for (algorithm, network, words) in [
        ("consensus", rows_only, "column 0 sums to 1.5"),
        (
            "weighted",
            "{kind: complete, weights: uniform}",
            "does not mix by weights",
        ),
        (
            "gradient-play",
            "{kind: cycle, weights: metropolis}",
            "undirected",
        ),
        (
            "gradient-play",
            "{kind: cycle, weights: given}",
            "has weights to give",
        ),
        (
            "gradient-play",
            "{kind: cycle, weights: [[1, 0], [0, 1]]}",
            "must be 3 × 3",
        ),
        (
            "gradient-play",
            "{kind: cycle, weights: [[0.5, 0.5, 0], [0, 0.5, 0.5], [0.5, 0, 0.5]]}",
            "transpose",
        ),
    ] {
        study(algorithm, network)
            .asynag("check e.yaml")
            .expect(2, words);
    }
}

#[test]
fn a_matrix_with_no_diagonal_leaves_each_player_the_rest_as_its_edges_do() {
    let matrix = "{matrix: [[0, 0.1, 0], [0.1, 0, 0.3], [0, 0.3, 0]], weights: given}";
    let by_hand = consensus_by_hand([[0.9, 0.1, 0.0], [0.1, 0.6, 0.3], [0.0, 0.3, 0.7]]);
    let gap = final_gap(&study("consensus", matrix));
    assert!((gap / by_hand - 1.0).abs() < 1e-9);
}
