//! The tests that every registered variant and game must pass. Call them from a `#[test]`.

use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::{Node, Place};
use asynag_algorithms::{About, Game, Registry, equilibrium};

use crate::audit::{CheckStatus, audit};
use crate::plan::{Plan, Setup};
use crate::simulate::{replay, simulate_one, write_trace};

type Checked = Result<(), Box<dyn std::error::Error>>;

/// The relative error that rounding may explain.
const TOLERANCE: f64 = 1e-9;
/// The step with which a game's shortcuts are tried. Any small step would do.
const STEP: f64 = 0.01;
/// The random points at which a game is tried.
const POINTS: usize = 100;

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
    let mut faults = Vec::new();
    for (about, _) in registry.variants() {
        if wanted(about.name)
            && let Err(fault) = check_variant(registry, &about)
        {
            faults.push(format!("{}: {fault}", about.name));
        }
    }
    for (name, ..) in registry.games() {
        if wanted(name)
            && let Err(fault) = check_game(registry, name)
        {
            faults.push(format!("{name}: {fault}"));
        }
    }
    faults
}

/// A timing and a horizon that suit the variant.
fn timing_for(about: &About) -> &'static str {
    if about.continuous {
        "timing: {rounds: true, dt: 0.02}\nstop: {rounds: 1500}"
    } else if about.silent {
        // If a player may stay silent, the others cannot wait for its messages.
        "timing: {wake: free}\nstop: {time: 1500}"
    } else {
        "stop: {time: 1500}"
    }
}

fn check_variant(registry: &Registry, about: &About) -> Checked {
    let yaml = format!(
        "algorithm: {}\n{}\ngame: {{players: 6, markets: 3}}\nsamples: 10\ninapplicable: skip\n\
         grid: {{network: [complete, star, log], game.players: [6, 2, 1]}}",
        about.name,
        timing_for(about)
    );
    let plan = Plan::from_yaml(&yaml, registry)?;
    for (index, cell) in plan.cells.iter().enumerate() {
        for only in &cell.candidates {
            check_run(registry, &only.setup)
                .map_err(|fault| format!("on {}: {fault}", plan.name(index)))?;
        }
    }
    Ok(())
}

fn check_run(registry: &Registry, setup: &Setup) -> Checked {
    let record = simulate_one(setup, 0)?;
    ensure(
        record == simulate_one(setup, 0)?,
        "two runs from one seed differ",
    )?;
    let first = record.gaps[0];
    let mut last = record.gaps[record.gaps.len() - 1];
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

    for finding in audit(setup, 0)? {
        ensure(
            finding.status != CheckStatus::Failed,
            format!("the audit of {} fails: {}", finding.name, finding.detail),
        )?;
    }
    Ok(())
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

    let game = instance.game();
    let mean = instance.mean(&solution.x);
    let size = magnitude(&solution.x).max(1.0);
    let mut stream = Stream::new(1, "conformance", 0);
    for player in (0..game.players()).cycle().take(POINTS) {
        let point = random_point(game, size, &mut stream);
        let other = random_point(game, size, &mut stream);
        let x = check_projection(game, player, &point, &other, TOLERANCE * size)?;
        // A player's estimate can be 0 or negative, even where the true mean never is.
        for factor in [0.0, -1.0, 0.5 + stream.uniform()] {
            let estimate: Vec<f64> = mean.iter().map(|mean| factor * mean).collect();
            check_steps(game, player, &x, &estimate)?;
        }
        check_times(game, player, &x, &mean)?;
    }
    Ok(())
}

/// The methods without a time must give the game at t = 0, and at all times unless it `moves`.
fn check_times(game: &dyn Game, player: usize, x: &[f64], mean: &[f64]) -> Checked {
    const LATER: f64 = 0.731;
    let time = if game.moves() { 0.0 } else { LATER };
    let mut plain = x.to_vec();
    let mut timed = x.to_vec();
    game.gradient(player, x, mean, &mut plain);
    game.gradient_at(time, player, x, mean, &mut timed);
    ensure(
        plain == timed,
        format!(
            "`gradient` differs from `gradient_at` at t = {time}. Does `moves` tell the truth?"
        ),
    )?;
    let lacks_cost_at =
        game.cost(player, x, mean).is_some() && game.cost_at(time, player, x, mean).is_none();
    ensure(
        !(game.moves() && lacks_cost_at),
        "it moves and has a `cost`, but no `cost_at`",
    )
}

fn random_point(game: &dyn Game, size: f64, stream: &mut Stream) -> Vec<f64> {
    (0..game.dimension())
        .map(|_| size * stream.normal())
        .collect()
}

fn projected(game: &dyn Game, player: usize, mut x: Vec<f64>) -> Vec<f64> {
    game.project(player, &mut x);
    x
}

/// Returns the projection x of `point`.
///
/// x is the nearest feasible point if and only if ⟨point − x, y − x⟩ ≤ 0 for every feasible y. The
/// projection of `other` serves as one such y.
fn check_projection(
    game: &dyn Game,
    player: usize,
    point: &[f64],
    other: &[f64],
    tolerance: f64,
) -> Result<Vec<f64>, Box<dyn std::error::Error>> {
    let x = projected(game, player, point.to_vec());
    let feasible = projected(game, player, other.to_vec());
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

fn gradient_at(game: &dyn Game, player: usize, x: &[f64], mean: &[f64]) -> Vec<f64> {
    let mut gradient = x.to_vec();
    game.gradient(player, x, mean, &mut gradient);
    gradient
}

/// A projected gradient step, from the game's gradient and projection alone.
fn step_from(game: &dyn Game, player: usize, x: &[f64], mean: &[f64]) -> Vec<f64> {
    let gradient = gradient_at(game, player, x, mean);
    let moved = x.iter().zip(&gradient).map(|(x, slope)| x - STEP * slope);
    projected(game, player, moved.collect())
}

fn are_close(a: &[f64], b: &[f64]) -> bool {
    distance(a, b) <= TOLERANCE * magnitude(a).max(1.0)
}

/// A game's shortcuts must agree with the plain step.
fn check_steps(game: &dyn Game, player: usize, x: &[f64], mean: &[f64]) -> Checked {
    let slope = magnitude(&gradient_at(game, player, x, mean));
    ensure(
        slope.is_finite(),
        format!("the gradient is not finite at the estimate {mean:?}"),
    )?;

    // A best response is a point that a step does not move.
    let mut zeros = vec![0.0; x.len()];
    let mut response = x.to_vec();
    game.respond(player, &mut response, mean, &zeros);
    ensure(
        are_close(&response, &step_from(game, player, &response, mean)),
        "`respond` does not solve the player's own problem",
    )?;

    let mut descended = x.to_vec();
    game.descend(player, &mut descended, STEP, mean, &mut zeros);
    ensure(
        are_close(&descended, &step_from(game, player, x, mean)),
        "`descend` is not a projected gradient step",
    )
}
