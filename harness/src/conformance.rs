//! The tests that every registered variant and game must pass. Call them from a `#[test]`.

use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::{Node, Place};
use asynag_algorithms::{Game, Registry, equilibrium};

use crate::audit::{CheckStatus, audit};
use crate::plan::{Plan, Setup};
use crate::simulate::{replay, simulate_one, write_trace};

type Checked = Result<(), Box<dyn std::error::Error>>;

fn ensure(holds: bool, fault: impl Into<String>) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(fault.into().into())
    }
}

/// Tests every variant and game with its default settings, and returns what is wrong with them.
///
/// A variant must be deterministic, replay bit for bit, pass the audit, and shrink the gap on the
/// paper's game. A game must have a certified equilibrium, a true projection, finite gradients at
/// any estimate, and shortcuts that agree with its gradient and projection.
pub fn faults(registry: &Registry) -> Vec<String> {
    faults_among(registry, |_| true)
}

pub(crate) fn faults_among(registry: &Registry, wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let named =
        |name: &str, outcome: Checked| outcome.err().map(|fault| format!("{name}: {fault}"));
    let variants = registry
        .variants()
        .filter(|(about, _)| wanted(about.name))
        .filter_map(|(about, _)| named(about.name, check_variant(registry, about.name)));
    variants
        .chain(
            registry
                .games()
                .filter(|(name, ..)| wanted(name))
                .filter_map(|(name, ..)| named(name, check_game(registry, name))),
        )
        .collect()
}

fn check_variant(registry: &Registry, name: &str) -> Checked {
    let waits = registry
        .variants()
        .any(|(about, _)| about.name == name && !about.silent);
    let wake = if waits { "on-message" } else { "free" };
    let plan = Plan::from_yaml(
        &format!(
            "{{algorithm: {name}, timing: {{wake: {wake}}}, game: {{players: 6, markets: 3}}, \
             stop: {{time: 1500}}, samples: 10, inapplicable: skip,
              grid: {{network: [complete, star, log], game.players: [6, 2, 1]}}}}"
        ),
        registry,
    )?;
    for (index, cell) in plan.cells.iter().enumerate() {
        let mut outcomes = cell
            .candidates
            .iter()
            .map(|only| check_run(registry, &only.setup));
        outcomes.try_for_each(|outcome| {
            outcome.map_err(|fault| format!("on {}: {fault}", plan.name(index)))
        })?;
    }
    Ok(())
}

fn check_run(registry: &Registry, setup: &Setup) -> Checked {
    let record = simulate_one(setup, 0)?;
    ensure(
        record == simulate_one(setup, 0)?,
        "two runs from one seed differ",
    )?;
    let (first, mut last) = (record.gaps[0], record.gaps[record.gaps.len() - 1]);
    if last >= first {
        // Estimates that start at 0 lead the players away at first.
        let mut longer = setup.clone();
        longer.stop.time *= 20.0;
        last = simulate_one(&longer, 0)?.gaps.pop().unwrap_or(last);
    }
    ensure(
        last < first || last < 1e-12,
        format!("the gap went from {first} to {last}"),
    )?;

    let mut trace = Vec::new();
    write_trace(setup, 0, &mut trace)?;
    replay(&trace[..], "its trace", registry)
        .map_err(|error| format!("{error}. Does every update write its whole broadcast?"))?;

    let failed = audit(setup, 0)?
        .into_iter()
        .find(|finding| finding.status == CheckStatus::Failed);
    failed.map_or(Ok(()), |finding| {
        Err(format!("the audit of {} fails: {}", finding.name, finding.detail).into())
    })
}

fn check_game(registry: &Registry, name: &str) -> Checked {
    let place = Place::default();
    let (instance, _) = registry.read_game(&Node::scalar(name, &place), 1, None)?;
    let solution = equilibrium::solve(&instance)?;
    let (again, _) = registry.read_game(&Node::from_json(&instance.to_json(), &place), 2, None)?;
    ensure(
        equilibrium::solve(&again)? == solution,
        "read back from a trace, it is another game",
    )?;

    let (game, mean) = (instance.game(), instance.mean(&solution.x));
    let mut stream = Stream::new(1, "conformance", 0);
    for player in (0..game.players()).cycle().take(100) {
        let size = magnitude(&solution.x).max(1.0);
        let [point, other] = [(); 2].map(|()| {
            (0..game.dimension())
                .map(|_| size * stream.normal())
                .collect::<Vec<f64>>()
        });
        let x = check_projection(game, player, &point, &other, 1e-9 * size)?;
        for factor in [0.0, -1.0, 0.5 + stream.uniform()] {
            check_steps(
                game,
                player,
                &x,
                &mean.iter().map(|mean| factor * mean).collect::<Vec<_>>(),
            )?;
        }
    }
    Ok(())
}

fn projected(game: &dyn Game, player: usize, mut x: Vec<f64>) -> Vec<f64> {
    game.project(player, &mut x);
    x
}

/// Returns the projection of `point`.
fn check_projection(
    game: &dyn Game,
    player: usize,
    point: &[f64],
    other: &[f64],
    tolerance: f64,
) -> Result<Vec<f64>, Box<dyn std::error::Error>> {
    let (x, feasible) = (
        projected(game, player, point.to_vec()),
        projected(game, player, other.to_vec()),
    );
    ensure(
        game.violation(player, &x) <= tolerance,
        "a projected point is not feasible",
    )?;
    let angle: f64 = (0..x.len())
        .map(|l| (point[l] - x[l]) * (feasible[l] - x[l]))
        .sum();
    ensure(
        angle <= tolerance * magnitude(point).max(1.0),
        "a projected point is not the nearest feasible one",
    )?;
    Ok(x)
}

fn check_steps(game: &dyn Game, player: usize, x: &[f64], mean: &[f64]) -> Checked {
    let step_from = |x: &[f64]| {
        let mut gradient = x.to_vec();
        game.gradient(player, x, mean, &mut gradient);
        (
            magnitude(&gradient),
            projected(
                game,
                player,
                x.iter()
                    .zip(&gradient)
                    .map(|(x, slope)| x - 0.01 * slope)
                    .collect(),
            ),
        )
    };
    let close = |a: &[f64], b: &[f64]| distance(a, b) <= 1e-9 * magnitude(a).max(1.0);
    let (slope, expected) = step_from(x);
    ensure(
        slope.is_finite(),
        format!("the gradient is not finite at the estimate {mean:?}"),
    )?;
    let (mut descended, mut response, mut zeros) = (x.to_vec(), x.to_vec(), vec![0.0; x.len()]);
    game.respond(player, &mut response, mean, &zeros);
    ensure(
        close(&response, &step_from(&response).1),
        "`respond` does not solve the player's own problem",
    )?;
    game.descend(player, &mut descended, 0.01, mean, &mut zeros);
    ensure(
        close(&descended, &expected),
        "`descend` is not a projected gradient step",
    )
}
