//! Values that are labelled by node go to that node's player.

use crate::study::Study;

const TOWNS: &str = "{edges: [[north, south], [south, east], [east, north]]}";

/// Each player's equilibrium action is its own value of `r`.
fn wanting(network: &str, r: &str) -> Study {
    Study::new(&format!(
        "
network: {network}
runs: 1
stop: {{time: 200}}
plot: []
game: {{kind: formula, per_player: {{r: {r}}}, cost: (x - r)^2 + 0 * S}}"
    ))
}

fn actions(study: &Study, options: &str) -> Vec<f64> {
    let solution: serde_json::Value =
        serde_json::from_str(&study.ok(&format!("solve e.yaml {options}")).out).unwrap();
    let rows = solution["x"].as_array().unwrap();
    rows.iter()
        .flat_map(|row| row.as_array().unwrap())
        .map(|x| x.as_f64().unwrap().round())
        .collect()
}

#[test]
fn labels_are_matched_to_the_nodes() {
    let named_matrix = "{matrix: [[0, 1, 1], [1, 0, 1], [1, 1, 0]], names: [north, south, east]}";
    for (network, r) in [
        (TOWNS, "{east: 30, north: 10, south: 20}"),
        (TOWNS, "{east: 30, west: 40, north: 10, south: 20}"),
        (
            TOWNS,
            "{labels: [east, north, south], values: [30, 10, 20]}",
        ),
        (named_matrix, "{east: 30, north: 10, south: 20}"),
        ("cycle", "{2: 30, 0: 10, 1: 20}"),
        ("{edges: [[7, 3], [3, 5], [5, 7]]}", "{7: 30, 5: 20, 3: 10}"),
    ] {
        let study = wanting(network, r);
        assert_eq!(actions(&study, ""), [10.0, 20.0, 30.0], "{r}");
        study.ok("run e.yaml");
        study.ok("verify results/e");
        study.replay_and_audit(0);
        study.write("e.yaml", study.ok("show e.yaml").out);
        assert_eq!(actions(&study, ""), [10.0, 20.0, 30.0], "{r}, as shown");
    }
}

#[test]
fn labels_that_do_not_fit_are_refused() {
    for (r, words) in [
        (
            "{east: 30, north: 10, suoth: 20}",
            "no value for the node `south`",
        ),
        (
            "{labels: [east, east, south], values: [1, 2, 3]}",
            "`east` twice",
        ),
        (
            "{labels: [east, south], values: [1, 2, 3]}",
            "2 labels for 3 values",
        ),
        ("{labels: [east, south], values: 3}", "a list or a table"),
    ] {
        wanting(TOWNS, r).asynag("check e.yaml").expect(2, words);
    }
}

#[test]
fn networks_with_the_same_links_and_other_names_share_no_runs() {
    let study = wanting(TOWNS, "{east: 30, north: 10, south: 20}");
    let turned = "{label: turned, edges: [[south, east], [east, north], [north, south]]}";
    study.edit(
        "e.yaml",
        &format!("network: {TOWNS}"),
        &format!("grid: {{network: [{TOWNS}, {turned}]}}"),
    );
    assert_eq!(actions(&study, "--cell 1"), [20.0, 30.0, 10.0]);
    study.ok("run e.yaml");
    let digests = study.column("runs.csv", "digest");
    assert_ne!(digests[0], digests[1]);
}

#[test]
fn rows_and_paces_are_matched_too() {
    let digest = |linear: &str, pace: &str| {
        let study = Study::new(&format!(
            "
network: {TOWNS}
runs: 1
stop: {{time: 200}}
plot: []
timing: {{pace: {pace}}}
game: {{kind: quadratic, dimension: 2, linear: {linear}}}"
        ));
        study.ok("run e.yaml");
        study.column("runs.csv", "digest")
    };
    assert_eq!(
        digest(
            "{east: [-5, -6], north: [-1, -2], south: [-3, -4]}",
            "{south: 2, east: 3, north: 1}"
        ),
        digest("[[-1, -2], [-3, -4], [-5, -6]]", "[1, 2, 3]")
    );
}

#[test]
fn a_plain_list_for_nodes_that_are_listed_out_of_order_gets_a_warning() {
    let graph = r#"{
        "directed": false,
        "nodes": [{"id": 2}, {"id": 0}, {"id": 1}],
        "edges": [{"source": 2, "target": 0}, {"source": 2, "target": 1}]
    }"#;
    for (r, is_in_doubt) in [
        ("[100, 1, 1]", true),
        ("[1, 1, 1]", false),
        ("{2: 100, 0: 1, 1: 1}", false),
    ] {
        let study = wanting("{file: graph.json}", r);
        study.write("graph.json", graph);
        let said = study.ok("check e.yaml").err;
        assert_eq!(
            said.contains("another order (2, 0, 1)"),
            is_in_doubt,
            "{r}: {said}"
        );
    }
}
