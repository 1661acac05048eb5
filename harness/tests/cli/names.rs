//! The names of a user's own parameters keep their letter case.

use crate::study::Study;

/// Each player's equilibrium action is p + 10 P.
const GAME: &str =
    "game: {kind: formula, players: 2, per_player: {p: 1, P: 2}, cost: (x - p - 10 * P)^2 + 0 * S}";

fn action(study: &Study, options: &str) -> f64 {
    let solution: serde_json::Value =
        serde_json::from_str(&study.ok(&format!("solve e.yaml {options}")).out).unwrap();
    solution["x"][0][0].as_f64().unwrap().round()
}

#[test]
fn set_changes_only_the_name_that_it_spells() {
    let study = Study::new(GAME);
    assert_eq!(action(&study, ""), 21.0);
    assert_eq!(action(&study, "--set game.per_player.P=3"), 31.0);
    assert_eq!(action(&study, "--set GAME.Per-Player.p=3"), 23.0);
    assert_eq!(
        action(&study, "--set game.per_player={\"P\":4,\"p\":5}"),
        45.0
    );
    // Keys of asynag's own are still one key in any case.
    Study::new("{runs: 1, Runs: 2}")
        .asynag("solve e.yaml")
        .expect(2, "repeated key");
}

#[test]
fn a_grid_has_an_axis_for_each_name() {
    let study = Study::new(&format!(
        "{{
  {GAME},
  runs: 1,
  plot: [],
  grid: {{game.per_player.p: [3, 4], game.per_player.P: [5, 6]}}
}}"
    ));
    assert_eq!(action(&study, "--cell 1"), 63.0);
    assert_eq!(action(&study, "--cell 1 --set game.per_player.P=7"), 74.0);
    study.ok("run e.yaml");
    assert_eq!(
        study.column("summary.csv", "game.per_player.P"),
        ["5", "6", "5", "6"]
    );
    study.ok("verify results/e");
}
