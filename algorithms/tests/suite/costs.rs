//! The costs of the built-in games, against their gradients.

use asynag_algorithms::Instance;
use asynag_algorithms::settings::json;

use crate::{assert_close, game};

const PLAYER: usize = 1;

/// The player's cost after it alone has moved one coordinate.
fn cost_after(instance: &Instance, actions: &[f64], coordinate: usize, shift: f64) -> f64 {
    let dimension = instance.game().dimension();
    let mut moved = actions.to_vec();
    moved[PLAYER * dimension + coordinate] += shift;
    let own = &moved[PLAYER * dimension..][..dimension];
    instance
        .game()
        .cost(PLAYER, own, &instance.mean(&moved))
        .unwrap()
}

#[test]
fn the_gradient_is_the_slope_of_the_cost() {
    for written in [
        json!("cournot"),
        // Under its floor, the total is raised in both, and so no longer moves with an action.
        json!({"kind": "oligopoly", "start": {"uniform": [40, 60]}}),
        json!("charging"),
        json!({"kind": "quadratic", "dimension": 3}),
        json!({"kind": "quadratic", "dimension": 2, "coupling": [[0.02, 0.01], [0, 0.03]]}),
    ] {
        let instance = game(written);
        let dimension = instance.game().dimension();
        let actions = instance.start(1, 0);
        let own = &actions[PLAYER * dimension..][..dimension];
        assert!(instance.game().is_exact_at(&instance.mean(&actions)));
        let mut gradient = own.to_vec();
        instance
            .game()
            .gradient(PLAYER, own, &instance.mean(&actions), &mut gradient);

        let h = 1e-5;
        let slopes: Vec<f64> = (0..dimension)
            .map(|k| {
                (cost_after(&instance, &actions, k, h) - cost_after(&instance, &actions, k, -h))
                    / (2.0 * h)
            })
            .collect();
        assert_close(&slopes, &gradient, 1e-5);
    }
}

#[test]
fn doing_nothing_costs_nothing() {
    for kind in ["cournot", "oligopoly", "quadratic"] {
        let instance = game(json!(kind));
        let nothing = vec![0.0; instance.game().dimension()];
        let mean = instance.mean(&instance.start(1, 0));
        assert_eq!(instance.game().cost(PLAYER, &nothing, &mean), Some(0.0));
    }
}
