//! The shape of a formula's table, and what its labels stand for.

use crate::study::Study;

/// Each player's equilibrium action is the value of `wanted`.
fn wanting(wanted: &str, table: &str, more: &str) -> Study {
    Study::new(&format!(
        "game:\n  kind: formula\n  tables: {{T: {table}}}\n  cost: (x - {wanted})^2\n  {more}"
    ))
}

fn actions(study: &Study) -> Vec<f64> {
    study.equilibrium().iter().map(|x| x.round()).collect()
}

fn warnings(study: &Study) -> String {
    study.ok("check e.yaml").err
}

const FROM_NOON: &str = "{labels: [2, 0, 1], values: [10, 20, 30]}";

#[test]
fn hours_are_not_players_even_if_there_are_as_many() {
    for players in 2..=4 {
        let more = format!("players: {players}");
        let study = wanting("T[floor(t) % 3]", FROM_NOON, &more);
        assert_eq!(actions(&study), vec![10.0; players]);
        assert_eq!(warnings(&study).contains("keep their order"), players == 3);
    }
}

#[test]
fn the_same_labels_are_players_where_a_player_is_the_index() {
    for wanted in [
        "T[i]",
        "T[(i + n) % n]",
        "sum(T[j] for j in players if j == i)",
    ] {
        let study = wanting(wanted, FROM_NOON, "players: 3");
        assert_eq!(actions(&study), [20.0, 30.0, 10.0], "{wanted}");
        assert!(!warnings(&study).contains("labels"), "{wanted}");
    }
}

#[test]
fn an_index_that_could_be_either_is_a_player_with_a_warning() {
    let study = wanting("T[0]", FROM_NOON, "players: 3");
    assert_eq!(actions(&study), [20.0; 3]);
    assert!(warnings(&study).contains("taken for players"));
}

#[test]
fn each_side_has_its_own_meaning() {
    let table = "{labels: [1, 0], column_labels: [1, 0], values: [[11, 10], [21, 20]]}";
    let study = wanting("T[floor(t) % 2, i]", table, "players: 2");
    assert_eq!(actions(&study), [10.0, 11.0]);
}

#[test]
fn days_are_not_towns() {
    let table = "{labels: [Friday, Saturday], values: [10, 20]}";
    let network = "\nnetwork: {edges: [[north, south]], directed: false}";
    let study = wanting("T[floor(t) % 2]", table, network);
    assert_eq!(actions(&study), [10.0, 10.0]);
}

#[test]
fn a_table_may_have_nodes_that_the_network_left_out() {
    let table = "{labels: [west, south, north], values: [99, 20, 10]}";
    let network = "\nnetwork: {edges: [[north, south]], directed: false}";
    assert_eq!(actions(&wanting("T[i]", table, network)), [10.0, 20.0]);
}

#[test]
fn a_file_of_one_row_or_column_takes_one_index_or_two() {
    for (file, wanted) in [
        ("10\n20\n30\n", "T[i]"),
        ("10\n20\n30\n", "T[i, 0]"),
        ("10;20;30\n", "T[i]"),
        ("10;20;30\n", "T[floor(t) % 1, i]"),
    ] {
        let study = wanting(wanted, "{file: t.csv}", "players: 3");
        study.write("t.csv", file);
        assert_eq!(actions(&study), [10.0, 20.0, 30.0], "{wanted}");
    }
}

#[test]
fn a_single_row_that_may_be_meant_as_a_vector_gets_a_warning() {
    let study = Study::new(
        "game: {kind: formula, dimension: 3, tables: {T: {file: t.csv}}, cost: 'sum((x - T[0])^2)'}",
    );
    study.write("t.csv", "10;20;30\n");
    assert!(warnings(&study).contains("`T[0]` is one number"));
}

#[test]
fn a_file_that_names_the_nodes_out_of_order_gets_a_warning_on_either_side() {
    let towns = "\nnetwork: {edges: [[north, south], [south, east], [east, north]]}";
    for (more, wanted, file, side) in [
        (
            towns,
            "T[0, i]",
            "east,north,south\n3,1,2\n6,4,5\n",
            "columns",
        ),
        (
            towns,
            "T[i]",
            "town,load\neast,3\nnorth,1\nsouth,2\n",
            "rows",
        ),
        (
            towns,
            "T[i]",
            "town,load\nwest,9\nnorth,1\nsouth,2\neast,3\n",
            "rows",
        ),
        ("players: 3", "T[i]", "player,load\n2,3\n0,1\n1,2\n", "rows"),
    ] {
        let study = wanting(wanted, "{file: t.csv}", more);
        study.write("t.csv", file);
        let words = format!("its {side} name the network's nodes in another order");
        assert!(warnings(&study).contains(&words), "{file}");
    }

    let study = wanting("T[0, i]", "{file: t.csv}", towns);
    study.write("t.csv", "north,south,east\n1,2,3\n4,5,6\n");
    assert!(!warnings(&study).contains("another order"));
}

const ROW_SUMS: &str = "sum(T[i,j] for j in players)";

fn row_sums(network: &str) -> Study {
    wanting(
        ROW_SUMS,
        &format!("{{network: {{{network}}}}}"),
        "players: 3",
    )
}

#[test]
fn a_network_with_weights_keeps_its_diagonal_and_need_not_be_connected() {
    let matrix = "matrix: [[5, 2, 0], [0, 0, 3], [4, 0, 0]], rows: senders, weights: given";
    assert_eq!(actions(&row_sums(matrix)), [7.0, 3.0, 4.0]);

    let study = row_sums("file: w.csv, directed: false, weights: given");
    study.write("w.csv", "source,target,weight\n0,1,2\n0,0,5\n2,2,6\n");
    assert_eq!(actions(&study), [7.0, 2.0, 6.0]);
}

#[test]
fn a_diagonal_that_is_dropped_gets_a_warning() {
    let study = row_sums("matrix: [[1, 1, 0], [1, 1, 1], [0, 1, 1]]");
    assert_eq!(actions(&study), [1.0, 2.0, 1.0]);
    assert!(warnings(&study).contains("ignored the matrix's diagonal"));
}

#[test]
fn parallel_edges_are_refused_if_they_differ_and_named_if_they_agree() {
    let sparse = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 4\n2 3 1\n1 2";
    let edges = "source,target,weight\n0,0,4\n1,2,1\n0,0,";
    for (start, rows) in [(sparse, "rows: senders,"), (edges, "")] {
        let study = row_sums(&format!("file: w.txt, {rows} weights: given"));
        study.write("w.txt", format!("{start} 5\n"));
        study
            .asynag("check e.yaml")
            .expect(2, "the weights 4 and 5");
        study.write("w.txt", format!("{start} 4\n"));
        assert!(warnings(&study).contains("ignored 1 repeated edge"));
    }
}
