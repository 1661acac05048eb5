//! Projections against plain bisection on the multiplier.

use asynag_algorithms::numeric::magnitude;
use asynag_algorithms::settings::json;
use proptest::prelude::*;

use crate::{assert_close, game, seeded};

/// The point `at(μ)` at which the decreasing `excess` is zero.
fn bisect(at: impl Fn(f64) -> Vec<f64>, excess: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let (mut low, mut high) = (-1e7, 1e7);
    for _ in 0..200 {
        let middle = 0.5 * (low + high);
        *(if excess(&at(middle)) > 0.0 {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    at(high)
}

/// Whole numbers make ties and exact zeros likely.
fn value() -> impl Strategy<Value = f64> {
    prop_oneof![(-3..6).prop_map(f64::from), -10.0..10.0, -1e5..1e5]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn onto_a_firms_set(markets in prop::collection::vec((value(), value(), value()), 1..20)) {
        let (g, s, capacity): (Vec<f64>, Vec<f64>, Vec<f64>) = markets
            .iter()
            .map(|&(g, s, capacity)| (g, s, capacity.abs()))
            .collect();
        let at = |mu: f64| {
            g.iter()
                .zip(&capacity)
                .map(|(g, &most)| (g - mu).clamp(0.0, most))
                .chain(s.iter().map(|s| (s + mu).max(0.0)))
                .collect()
        };
        let expected = bisect(at, |x| {
            x[..g.len()].iter().sum::<f64>() - x[g.len()..].iter().sum::<f64>()
        });
        let mut x = [&g[..], &s].concat();
        let tolerance = 1e-13 * magnitude(&x).max(1.0);
        game(json!({"players": 1, "markets": g.len(), "capacity": capacity}))
            .game()
            .project(0, &mut x);
        assert_close(&x, &expected, tolerance);
    }

    #[test]
    fn onto_a_box_with_a_budget(
        terms in prop::collection::vec((value(), -3.0..1.0_f64, 0..4_i32), 1..12),
        share in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
    ) {
        let (mut x, lower, upper): (Vec<f64>, Vec<f64>, Vec<f64>) = terms
            .iter()
            .map(|&(x, lower, width)| (x, lower.round(), lower.round() + f64::from(width)))
            .collect();
        let budget = (1.0 - share) * lower.iter().sum::<f64>() + share * upper.iter().sum::<f64>();
        let expected = bisect(
            |mu| {
                (0..x.len())
                    .map(|l| (x[l] - mu).clamp(lower[l], upper[l]))
                    .collect()
            },
            |x| x.iter().sum::<f64>() - budget,
        );
        let tolerance = 1e-13 * magnitude(&x).max(1.0);
        let json = json!({
            "kind": "quadratic",
            "players": 1,
            "dimension": x.len(),
            "lower": lower,
            "upper": upper,
            "budget": budget,
        });
        game(json).game().project(0, &mut x);
        assert_close(&x, &expected, tolerance);
    }
}

#[test]
fn huge_points_become_feasible_and_broken_ones_stay_visible() {
    let instance = game(json!({"players": 1, "markets": 2}));
    let mut huge = [3e17, 1e17, -3e17 + 640.0, -9e17];
    instance.game().project(0, &mut huge);
    assert!(instance.game().violation(0, &huge) < 1e-12);
    for mut broken in [
        [f64::NAN, 1.0, 1.0, 1.0],
        [1.0, 1.0, f64::NAN, 1.0],
        [1.0, 1.0, f64::INFINITY, 1.0],
    ] {
        instance.game().project(0, &mut broken);
        assert!(!magnitude(&broken).is_finite());
    }
}
