//! What a name means in a formula, where it could mean two things.

use crate::study::Study;

/// The equilibrium is (30, 20, 10), where the price is 40 and the profits are 900, 400 and 100.
fn market(unit_cost: &str, rest: &str) -> Study {
    Study::new(&format!(
        "
game:
  kind: formula
  per_player: {{{unit_cost}: [10, 20, 30]}}
  cost: {unit_cost} * x - (100 - S) * x
  start: [27, 16, 10]
algorithm: {{kind: weighted, step: 0.05}}
runs: 1
stop: {{time: 10000}}
plot: []
{rest}"
    ))
}

#[track_caller]
fn assert_ends_at(study: &Study, measure: &str, expected: f64) {
    let found = study.numbers("runs.csv", &format!("final_{measure}"))[0];
    assert!((found - expected).abs() < 1e-6, "{measure} is {found}");
}

#[test]
fn no_parameter_changes_a_shipped_measure() {
    for name in [
        "costs",
        "x_star",
        "x_start",
        "norm",
        "distance",
        "social_cost",
        "regrets",
    ] {
        let study = market(name, "measures: [social_cost, distance, relative_distance]");
        let said = study.ok("run e.yaml").err;
        assert!(!said.contains("warning"), "{said}");
        assert_ends_at(&study, "social_cost", -1400.0);
        assert_ends_at(&study, "distance", 0.0);
        assert_ends_at(&study, "relative_distance", 0.0);
    }
}

#[test]
fn nor_does_it_within_a_measure_of_the_user() {
    let study = market("costs", "measures: {welfare: -social_cost}");
    study.ok("run e.yaml");
    assert_ends_at(&study, "welfare", 1400.0);
}

#[test]
fn a_parameter_wins_over_a_measure_or_a_built_in_value_with_a_warning() {
    let study = market("price", "measures: {price: 100 - S, first: 'price[0]'}");
    study.ok("run e.yaml").expect(
        0,
        "in the measure `first`, `price` has two meanings. It is read as your parameter, and not \
         as the measure",
    );
    assert_ends_at(&study, "first", 10.0);

    let study = market("costs", "measures: {total: sum(costs)}");
    study.ok("run e.yaml").expect(0, "`costs` has two meanings");
    assert_ends_at(&study, "total", 60.0);
}

#[test]
fn a_measure_that_hides_the_time_or_is_hidden_gets_a_warning() {
    let study = market("c", "measures: {t: 7, n: 8, both: t + n}");
    let output = study.ok("run e.yaml");
    output
        .expect(0, "It is read as the measure, and not as the time")
        .expect(
            0,
            "It is read as the built-in value, and not as the measure",
        );
    assert_ends_at(&study, "both", 7.0 + 3.0);
}

#[test]
fn a_cost_gets_the_same_warnings() {
    market("t", "")
        .ok("check e.yaml")
        .expect(0, "It is read as your parameter, and not as the time");

    let study = market("k", "");
    study.edit("e.yaml", "k * x", "sum(k * x for k in range(1, 3))");
    study.ok("check e.yaml").expect(
        0,
        "It is read as the loop's variable, and not as your parameter",
    );
}

#[test]
fn a_price_may_be_called_pi_except_in_an_angle() {
    let study = market("pi", "");
    assert!(!study.ok("check e.yaml").err.contains("warning"));
    study.edit("e.yaml", "pi * x", "sin(2 * pi * t) * x");
    study.ok("check e.yaml").expect(0, "`pi` has two meanings");
}

#[test]
fn a_long_chain_of_deep_measures_does_not_overflow_the_stack() {
    let mut measures = String::from("measures:\n  m0: sum(x)\n");
    for number in 1..250 {
        let formula = format!("{}m{}{}", "(".repeat(35), number - 1, "+1)".repeat(35));
        measures += &format!("  m{number}: {formula}\n");
    }
    let study = market("c", &format!("samples: 2\n{measures}"));
    study.ok("run e.yaml");
    assert_ends_at(&study, "m249", 60.0 + 35.0 * 249.0);
}
