//! The library's interface, as another crate uses it.

use asynag::algorithms::settings::json;
use asynag::prelude::*;
use asynag::{Experiment, Results};

const STUDY: &str = "
runs: 6
game: {players: 4, markets: 2}
stop: {time: 3 s}
samples: 20
target: 0.1
inapplicable: skip
grid: {algorithm: [{label: '=a, 5%', value: aggressive}, consensus], runs: [6, 7]}
tune: {algorithm.step: [0.01, 0.02]}
claims: [{reaches: all}]";

#[test]
fn saved_results_open_to_the_same_frames_with_or_without_a_store() {
    let (folder, registry) = (tempfile::tempdir().unwrap(), Registry::default());
    let experiment = Experiment::from_yaml("e", STUDY, &[], &registry).unwrap();
    let results = experiment.run().unwrap();
    results
        .save(folder.path(), folder.path().join("figures"))
        .unwrap();
    for other in [
        Results::open(folder.path().join("e")).unwrap(),
        experiment.run_with_store(folder.path()).unwrap(),
    ] {
        for table in [
            Results::runs,
            Results::summary,
            Results::asynchrony,
            Results::tuning,
            Results::claims,
        ] {
            assert!(
                table(&results).height() > 0 && table(&results).equals_missing(table(&other)),
                "{:?}",
                table(&other).schema()
            );
        }
        assert!(
            results
                .curves()
                .unwrap()
                .equals_missing(&other.curves().unwrap())
        );
        assert_eq!(results.figures(), other.figures());
    }
    assert!(
        asynag::verify(folder.path().join("e"), &registry)
            .unwrap()
            .differences
            .is_empty()
    );
}

#[test]
fn a_released_folder_opens() {
    let results = Results::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/released/format-1"
    ))
    .unwrap();
    assert!(
        results.runs().height() == 8
            && results.claims().height() > 0
            && results.curves().unwrap().height() > 0
    );
}

#[test]
fn what_is_shown_gives_the_same_runs() {
    let registry = Registry::default();
    let kinds = "
runs: 1
game: {kind: quadratic}
stop: {time: 50}
grid:
  algorithm.kind: [aggressive, weighted]
  game.linear: [[-1, -2], [-1, -2, -3]]";
    for yaml in [
        STUDY,
        kinds,
        "{runs: 2, stop: {time: 50}, algorithm: response}",
    ] {
        let experiment = Experiment::from_yaml("e", yaml, &[], &registry).unwrap();
        let shown = experiment.to_yaml(&registry).unwrap();
        let again = Experiment::from_yaml("e", &shown, &[], &registry).unwrap();
        assert!(
            shown.contains("patience: 20") && again.warnings().is_empty(),
            "{shown}"
        );
        assert!(
            again
                .run()
                .unwrap()
                .runs()
                .equals_missing(experiment.run().unwrap().runs()),
            "{shown}"
        );
    }
}

/// Each player wants to be at `goal`, in every coordinate.
struct Wish {
    goal: f64,
    sets: BoxSets,
}

impl Game for Wish {
    fn players(&self) -> usize {
        2
    }

    fn dimension(&self) -> usize {
        2
    }

    fn gradient(&self, _: usize, x: &[f64], _: &[f64], out: &mut [f64]) {
        (0..2).for_each(|l| out[l] = x[l] - self.goal);
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }
}

#[test]
fn a_game_made_at_run_time_has_flags_choices_and_our_sets() {
    let (mut registry, size) = (Registry::default(), std::hint::black_box(3.0));
    registry.game("wish", "No one cares about the others.", move |keys| {
        keys.players(2);
        keys.columns("dimension", 2, "Always 2.");
        assert_eq!(
            keys.number(
                "noise",
                Number::Any,
                2,
                "A key of its own, though all games have one so named."
            ),
            2.0
        );
        let sign = keys.get(
            "side",
            Choice(&[("up", 1.0), ("down", -1.0)]),
            "up",
            "Which way.",
        );
        let goal = sign
            * size
            * if keys.get("double", Flag, false, "Twice as far.") {
                2.0
            } else {
                1.0
            };
        Ok(Wish {
            goal,
            sets: BoxSets::read(keys, f64::NEG_INFINITY)?,
        })
    });
    let value = json!({"game": {"kind": "wish", "side": "down", "noise": 2, "double": true, "lower": [-4, -9]}});
    let cell = Experiment::from_value("e", &value, &[], &registry)
        .unwrap()
        .cell(0)
        .unwrap();
    assert!(
        asynag::algorithms::numeric::distance(&cell.equilibrium().x, &[-4.0, -6.0, -4.0, -6.0])
            < 1e-12
    );
    assert_eq!(cell.game().to_json()["side"], "down");
}

/// Each player wants to be at 1 + t. With `admits: false`, it hides that it moves.
struct Drift {
    admits: bool,
}

impl Game for Drift {
    fn players(&self) -> usize {
        2
    }

    fn dimension(&self) -> usize {
        1
    }

    fn moves(&self) -> bool {
        self.admits
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.gradient_at(0.0, player, x, mean, out);
    }

    fn gradient_at(&self, time: f64, _: usize, x: &[f64], _: &[f64], out: &mut [f64]) {
        out[0] = x[0] - 1.0 - time;
    }

    fn project(&self, _: usize, _: &mut [f64]) {}
}

#[test]
fn a_game_in_rust_can_move() {
    let mut registry = Registry::default();
    for (name, admits) in [("drift", true), ("hidden", false)] {
        registry.game(name, "It moves.", move |keys| {
            keys.players(2);
            Ok(Drift { admits })
        });
    }
    let yaml = "{game: drift, algorithm: newton, stop: {time: 300}}";
    let experiment = Experiment::from_yaml("drift", yaml, &[], &registry).unwrap();
    let cell = experiment.cell(0).unwrap();
    assert!((cell.equilibrium_at(4.0).unwrap().x[1] - 5.0).abs() < 1e-12);
    let mut last = asynag::Update::default();
    cell.step_through(0, |update| {
        if !update.read.is_empty() {
            last = update;
        }
        Ok(())
    })
    .unwrap();
    assert!((last.x[0] - 1.0 - last.start / 1e3).abs() < 1e-12);

    let faults = asynag::conformance::faults(&registry);
    assert!(
        faults.len() == 1 && faults[0].starts_with("hidden"),
        "{faults:?}"
    );
}

#[test]
fn a_measure_that_is_named_like_a_flag_opens_as_numbers() {
    let yaml = "
runs: 1
stop: {time: 10}
plot: []
measures: {chosen: 2.5}";
    let folder = tempfile::tempdir().unwrap();
    let experiment = Experiment::from_yaml("e", yaml, &[], &Registry::default()).unwrap();
    let results = experiment.run().unwrap();
    results.save(folder.path(), folder.path()).unwrap();

    let opened = Results::open(folder.path().join("e")).unwrap();
    let curves = opened.curves().unwrap();
    let chosen = curves.column("chosen").unwrap().f64().unwrap();
    assert_eq!(chosen.get(0), Some(2.5));
}
