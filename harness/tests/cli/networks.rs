use serde_json::{Value, json};

use crate::study::Study;

fn receivers(study: &Study) -> Value {
    study
        .ok("trace e.yaml --set stop.time=1")
        .out
        .lines()
        .next()
        .unwrap()
        .parse::<Value>()
        .unwrap()["out"]
        .take()
}

#[test]
fn named_networks_have_their_links() {
    for (network, expected) in [
        (
            "log",
            json!([[1, 2, 4], [0, 2, 3], [1, 3, 4], [0, 2, 4], [0, 1, 3]]),
        ),
        ("cycle", json!([[1], [2], [3], [4], [0]])),
        (
            "{kind: cycle, directed: false}",
            json!([[1, 4], [0, 2], [1, 3], [2, 4], [0, 3]]),
        ),
        ("star", json!([[1, 2, 3, 4], [0], [0], [0], [0]])),
        (
            "{kind: circulant, offsets: [2, 7, 5]}",
            json!([[2], [3], [4], [0], [1]]),
        ),
        ("grid", json!([[1, 3], [0, 2, 4], [1], [0, 4], [1, 3]])),
        (
            "{kind: random, degree: 9}",
            json!([
                [1, 2, 3, 4],
                [0, 2, 3, 4],
                [0, 1, 3, 4],
                [0, 1, 2, 4],
                [0, 1, 2, 3]
            ]),
        ),
    ] {
        assert_eq!(
            receivers(&Study::new(&format!(
                "{{game: {{players: 5}}, network: {network}}}"
            ))),
            expected,
            "{network}"
        );
    }
}

#[test]
fn a_random_network_follows_the_seed_and_is_strongly_connected() {
    let draw = |seed: u32| {
        receivers(&Study::new(&format!(
            "{{seed: {seed}, network: {{kind: random, degree: 1}}}}"
        )))
    };
    assert!(draw(1) == draw(1) && draw(1) != draw(2));
    let out = draw(1);
    let visited: std::collections::BTreeSet<u64> =
        std::iter::successors(Some(0), |&at| out[at as usize][0].as_u64())
            .take(20)
            .collect();
    assert_eq!(visited.len(), 20);
}

#[test]
fn a_file_sets_the_players_and_says_what_it_ignored() {
    let study = Study::new("network: {kind: file, path: net/links.csv}");
    study.write(
        "net/links.csv",
        "from,to,weight\na,b,1\nb,a,1\nb,a,2\nb,b,1\nb,c,1\n",
    );
    study.asynag("check e.yaml").expect(2,
        "no path from node `c` to node `a`. Add `directed: false` if its links go both ways, or `component: largest`");
    study
        .ok("check e.yaml --set network.directed=false")
        .expect(0, "3 players, 4 links");
    let output = study.ok("check e.yaml --set network.component=largest");
    for words in [
        "2 players, 2 links",
        "1 self loop",
        "1 repeated edge",
        "weights",
        "2 of 3 nodes",
    ] {
        assert!(format!("{output:?}").contains(words), "{words}");
    }
    study
        .asynag("check e.yaml --set network.directed=false --set game.players=4")
        .expect(2, "the network has 3 nodes");
}

#[test]
fn a_network_can_be_written_out() {
    for (network, expected) in [
        ("{edges: [[0, 1], [1, 2], [2, 0]]}", json!([[1], [2], [0]])),
        (
            "{edges: [[b, a], [a, c]], directed: false}",
            json!([[1], [0, 2], [1]]),
        ),
        (
            "{matrix: [[0, 1, 0], [0, 0, 1], [1, 0, 0]], rows: senders}",
            json!([[1], [2], [0]]),
        ),
        (
            "{matrix: [[0, 1, 0], [0, 0, 1], [1, 0, 0]], rows: receivers}",
            json!([[2], [0], [1]]),
        ),
    ] {
        assert_eq!(
            receivers(&Study::new(&format!("network: {network}"))),
            expected,
            "{network}"
        );
    }
    Study::new("network: {edges: [[0, 1], [1, 2]], component: largest}")
        .asynag("check e.yaml")
        .expect(2, "a single node");
}

#[test]
fn what_was_understood_is_shown_and_names_are_kept() {
    let study = Study::new(
        "
runs: 1
stop: {time: 9}
network: {file: lines.csv, directed: false}
game: {kind: oligopoly, cost: {file: c.csv}}",
    );
    study.write("lines.csv", "Line,From bus,To bus\n1,30,10\n2,10,20\n");
    study.write("c.csv", "bus,cost\n30,5\n10,6\n20,7\n");
    for command in ["check e.yaml", "run e.yaml"] {
        let output = study.ok(command).expect(
            0,
            "lines.csv: 3 players, 4 links, from columns From bus and To bus",
        );
        output
            .expect(0, "c.csv: 3 rows of 1 number, from column cost")
            .expect(0, "in another order");
    }
    assert_eq!(study.column("players.csv", "name"), ["10", "20", "30"]);
    study.ok("verify results/e");
    study
        .ok("check e.yaml --set network=log")
        .expect(0, "3 players");
}
