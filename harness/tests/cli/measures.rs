//! The keys `measures` and `gap`.

use crate::study::Study;

/// The equilibrium is (30, 20, 10), where the price is 40 and the profits are 900, 400 and 100.
const MARKET: &str = "
game: {kind: formula, per_player: {c: [10, 20, 30]}, cost: c * x - (100 - S) * x, start: [27, 16, 10]}
algorithm: {kind: weighted, step: 0.05}
runs: 2
stop: {time: 10000}
";

fn at_the_start(study: &Study, name: &str) -> f64 {
    study.numbers("curves.csv", name)[0]
}

#[test]
fn a_measure_is_sampled_from_the_start_to_the_end() {
    let study = Study::new(&format!(
        "{MARKET}
measures:
  price: 100 - sum(x[j] for j in players)
  margin: price - c[2]
  moved: x[1] - x_start[1]
  loss: costs[0] - costs_star[0]
plot: {{y: [distance, relative_distance, social_cost, price]}}"
    ));
    study.ok("run e.yaml");
    for (name, first, last) in [
        ("price", 47.0, 40.0),
        ("margin", 17.0, 10.0),
        ("moved", 0.0, 4.0),
        ("loss", -99.0, 0.0),
        ("distance", 5.0, 0.0),
        ("relative_distance", 1.0, 0.0),
        ("social_cost", -1601.0, -1400.0),
    ] {
        assert!((at_the_start(&study, name) - first).abs() < 1e-9, "{name}");
        let ends = study.numbers("runs.csv", &format!("final_{name}"));
        assert!(
            ends.iter().all(|end| (end - last).abs() < 1e-6),
            "{name}: {ends:?}"
        );
    }
    study.ok("verify results/e");
}

#[test]
fn a_measure_as_the_gap_decides_the_time_to_target() {
    // ‖x*‖∞ is 30, so these two targets are one.
    let relative = Study::new(&format!("{MARKET}target: 1e-3"));
    let absolute = Study::new(&format!(
        "\
{MARKET}measures: {{worst: 'max(abs(x[j] - x_star[j]) for j in players)'}}
gap: worst
target: 0.03"
    ));
    relative.ok("run e.yaml");
    absolute.ok("run e.yaml").expect(0, "worst");
    let times = |study: &Study| study.numbers("runs.csv", "time_to_target_ms");
    assert_eq!(times(&relative), times(&absolute));
    assert!((at_the_start(&absolute, "median") - 4.0).abs() < 1e-9);
    assert_eq!(absolute.column("summary.csv", "gap_kind"), ["worst"]);
    absolute.ok("cite results/e").expect(0, "worst");
    absolute.ok("verify results/e");
    absolute.replay_and_audit(0);
    absolute.write("shown.yaml", absolute.ok("show e.yaml").out);
    absolute.ok("check shown.yaml");
}

#[test]
fn a_stored_run_is_not_reused_for_another_formula() {
    let study = Study::new(&format!("{MARKET}measures: {{m: 'x[0]'}}"));
    study.ok("run e.yaml");
    study.edit("e.yaml", "x[0]", "x[2]");
    study.ok("run e.yaml");
    assert!((study.numbers("runs.csv", "final_m")[0] - 10.0).abs() < 1e-6);
}

#[test]
fn every_built_in_game_has_costs() {
    for kind in ["cournot", "oligopoly", "quadratic", "charging", "affine"] {
        let study = Study::new(&format!(
            "{{game: {kind}, measures: [social_cost], runs: 1, stop: {{time: 10}}}}"
        ));
        study.ok("run e.yaml");
        assert!(at_the_start(&study, "social_cost").is_normal(), "{kind}");
    }
}

#[test]
fn a_measure_that_cannot_be_taken_is_refused() {
    for (keys, words) in [
        ("measures: {m: x - x_star}", "must be one number"),
        ("measures: {m: 'x[3]'}", "column 3"),
        ("measures: {median: 'x[0]'}", "is taken"),
        ("gap: distanse", "distance"),
    ] {
        Study::new(&format!("{MARKET}{keys}"))
            .asynag("check e.yaml")
            .expect(2, words);
    }
    let study = Study::new("{game: {equilibrium: none}, gap: distance}");
    study.asynag("check e.yaml").expect(2, "needs `x_star`");
}

#[test]
fn a_measure_that_rises_from_zero_stays_within_its_figure() {
    let study = Study::new(&format!(
        "{MARKET}measures: {{gain: '1e4 * (x[1] - x_start[1])^2 / 16'}}\nplot: {{y: gain}}"
    ));
    study.ok("run e.yaml");
    let figure = study.read("figures/e.svg").replace(['\n', ',', ' '], "");
    assert!(figure.contains(">10000<"), "{figure}");
}

#[test]
fn a_gap_that_cannot_vanish_is_warned_of_and_no_run_is_blamed() {
    // The firms' profits are 900, 400 and 100.
    for (gap, words) in [
        ("social_cost", "is -1.400e3 at the equilibrium"),
        ("regret", "sums over time"),
    ] {
        let study = Study::new(&format!("{MARKET}gap: {gap}"));
        let warnings = study.ok("run e.yaml").expect(0, words).err;
        assert_eq!(warnings.matches("warning").count(), 1, "{warnings}");
        assert!(
            study
                .column("runs.csv", "status")
                .iter()
                .all(|status| status == "missed")
        );
    }
}

#[test]
fn the_oligopolys_costs_are_those_at_the_true_price() {
    let study = Study::new(
        "
game: {kind: oligopoly, start: 5}
runs: 1
stop: {time: 100}
measures: {first: 'costs[0]'}",
    );
    study.ok("run e.yaml");
    // The total of 25 is far under the floor for estimates. The first firm has the cost 10 and beta 1.2.
    let price = libm::pow(5000.0 / 25.0, 1.0 / 1.1);
    let expected = 5.0 * (10.0 + 1.2 / 2.2 - price);
    assert!((at_the_start(&study, "first") - expected).abs() < 1e-9);

    study.ok("run e.yaml --set game.start=0");
    assert_eq!(at_the_start(&study, "first"), 0.0);
}

#[test]
fn an_undefined_value_is_nan_and_gets_a_warning() {
    // The total starts at 53, and ends at 60.
    let study = Study::new(&format!(
        "{MARKET}
measures:
  never: (S - S) / (S - S)
  at_first: sqrt(56 - S)
  infinite: log(0 * S)
plot: {{y: [never, at_first]}}"
    ));
    let said = study.ok("run e.yaml").err;
    assert!(
        said.contains("`never` is undefined in 2 of 2 runs, first at 0 s"),
        "{said}"
    );
    assert!(
        said.contains("`at_first` is undefined in 2 of 2 runs"),
        "{said}"
    );
    assert!(!said.contains("`infinite`"), "{said}");

    assert_eq!(study.column("runs.csv", "final_never"), ["NaN", "NaN"]);
    assert_eq!(study.column("runs.csv", "final_infinite"), ["-inf", "-inf"]);
    let curve = study.numbers("curves.csv", "at_first");
    assert_eq!(curve[0], 3.0_f64.sqrt());
    assert!(curve[curve.len() - 1].is_nan());
    study.ok("verify --strict results/e");
}

/// The megabytes that `check` estimates.
fn estimate(yaml: &str) -> f64 {
    let said = Study::new(yaml).ok("check e.yaml").out;
    let (_, rest) = said.split_once("needs about ").unwrap();
    rest.split_once(" MB").unwrap().0.parse().unwrap()
}

#[test]
fn the_estimate_of_memory_counts_measures_and_tables() {
    let game = "
runs: 1
game:
  kind: formula
  players: 1000
  cost: (x - 1)^2";
    let plain = estimate(game);

    // A million numbers take 8 MB.
    let with_table = estimate(&format!(
        "{game} + A[0,0]\n  tables: {{A: {{network: cycle}}}}"
    ));
    assert!((with_table - plain - 8.0).abs() <= 1.0);

    // Each of 90,000 pairs needs three operations, with two operands and a result each.
    let pairs = "max(abs(x[j] - x[k]) for j in range(300) for k in range(300))";
    let with_measure = estimate(&format!("{game}\nmeasures: {{spread: '{pairs}'}}"));
    assert!(with_measure - plain > 90_000.0 * 3.0 * 24.0 / 1e6);
}
