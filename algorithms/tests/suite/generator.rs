//! Seeded games with exactly one equilibrium, each built around a known x*.
//!
//! We draw x* first, and work out the slopes there by hand. A linear term in each cost then makes
//! the conditions of an equilibrium hold: it cancels the slope, but for a push into each bound that
//! x* lies on.
//!
//! Costs are written in y = x / u and Y = S / u, for a unit u from 1e-3 to 1e3. They are multiplied
//! by a factor from 1e-3 to 1e3.

use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::{Json, json};

pub struct Generated {
    pub family: &'static str,
    pub game: Json,
    pub equilibrium: Vec<f64>,
    /// The unit of each entry of the equilibrium.
    pub units: Vec<f64>,
    pub is_strongly_monotone: bool,
}

/// The arguments of a slope: the player's own `a`, the common `b`, y, and the total Y.
#[derive(Clone, Copy)]
struct At {
    a: f64,
    b: f64,
    y: f64,
    total: f64,
    players: f64,
}

struct Family {
    name: &'static str,
    cost: &'static str,
    /// The derivative of the cost by y, which moves Y too.
    slope: fn(At) -> f64,
    is_strongly_monotone: bool,
}

/// Those that are not monotone have one equilibrium because each player's share of the total falls
/// as the total rises.
const FAMILIES: [Family; 10] = [
    Family {
        name: "linear price",
        cost: "a * y^2 + b * y * Y",
        slope: |At { a, b, y, total, .. }| 2.0 * a * y + b * (total + y),
        is_strongly_monotone: true,
    },
    Family {
        name: "linear price and cost",
        cost: "a * b * y * Y",
        slope: |At { a, b, y, total, .. }| a * b * (total + y),
        is_strongly_monotone: false,
    },
    Family {
        name: "quadratic price",
        cost: "a * y^2 + b * y * Y^2",
        slope: |At { a, b, y, total, .. }| 2.0 * a * y + b * total * (total + 2.0 * y),
        is_strongly_monotone: false,
    },
    Family {
        name: "iso-elastic price",
        cost: "-a * b * y / sqrt(max(Y, 1e-9))",
        slope: |At { a, b, y, total, .. }| -a * b * (1.0 - 0.5 * y / total) / total.sqrt(),
        is_strongly_monotone: false,
    },
    Family {
        name: "contest",
        cost: "-a * b * y / max(Y, 1e-9)",
        slope: |At { a, b, y, total, .. }| -a * b * (total - y) / (total * total),
        is_strongly_monotone: false,
    },
    Family {
        name: "public good",
        cost: "a * y^2 - 10 * b * log(1 + max(Y, 0))",
        slope: |At { a, b, y, total, .. }| 2.0 * a * y - 10.0 * b / (1.0 + total),
        is_strongly_monotone: true,
    },
    Family {
        name: "exponential congestion",
        cost: "a * y^2 + b * exp(Y / n)",
        slope: |at| 2.0 * at.a * at.y + at.b * libm::exp(at.total / at.players) / at.players,
        is_strongly_monotone: true,
    },
    Family {
        name: "entropy",
        cost: "a * (1 + y) * log(1 + y) + b * y * Y",
        slope: |At { a, b, y, total, .. }| a * (libm::log(1.0 + y) + 1.0) + b * (total + y),
        is_strongly_monotone: true,
    },
    Family {
        name: "quartic",
        cost: "a * (y - 1)^4 + b * y * Y",
        slope: |At { a, b, y, total, .. }| 4.0 * a * libm::pow(y - 1.0, 3.0) + b * (total + y),
        is_strongly_monotone: true,
    },
    Family {
        name: "softplus",
        cost: "a * log(1 + exp(20 * (y - 1))) + b * y * Y",
        slope: |At { a, b, y, total, .. }| {
            20.0 * a / (1.0 + libm::exp(-20.0 * (y - 1.0))) + b * (total + y)
        },
        is_strongly_monotone: true,
    },
];

/// The upper bound on y, where there is one.
const TOP: f64 = 3.0;

/// What restricts the actions, besides y ≥ 0.
#[derive(Clone, Copy, PartialEq)]
enum Sets {
    Orthant,
    Boxes,
    Budgets,
    SharedLimits,
}

/// Game `number`. It has up to 100 unknowns.
pub fn generate(number: usize) -> Generated {
    let mut stream = Stream::new(1, "generated games", number as u64);
    match number % (FAMILIES.len() + 2) {
        k if k < FAMILIES.len() => formula(&FAMILIES[k], &mut stream),
        k if k == FAMILIES.len() => {
            let players = 2 + stream.below(12);
            affine(players, 1, Sets::Boxes, &mut stream)
        }
        _ => {
            let players = 2 + stream.below(3);
            let dimension = 2 + stream.below(3);
            affine(players, dimension, Sets::Budgets, &mut stream)
        }
    }
}

/// A game that is not aggregative, with a strong rotation.
pub fn general(players: usize) -> Generated {
    affine(
        players,
        1,
        Sets::Boxes,
        &mut Stream::new(1, "a general game", 0),
    )
}

/// From 10^−decades to 10^decades.
fn spread(decades: f64, stream: &mut Stream) -> f64 {
    libm::exp10(decades * (2.0 * stream.uniform() - 1.0))
}

/// y*, with a row for each player. The first two players are never on a bound.
fn draw_actions(
    players: usize,
    dimension: usize,
    sets: Sets,
    stream: &mut Stream,
) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; dimension]; players];
    for (player, row) in rows.iter_mut().enumerate() {
        for (l, y) in row.iter_mut().enumerate() {
            let stays_inside = player < 2 || (sets == Sets::Budgets && l == 0);
            *y = match stream.below(6) {
                0 if !stays_inside => 0.0,
                1 if !stays_inside && sets == Sets::Boxes => TOP,
                _ => 0.1 + 2.4 * stream.uniform(),
            };
        }
    }
    rows
}

/// What is left of the slope at y*: nothing between the bounds, and a push into a bound.
fn push(y: f64, slope: f64, stream: &mut Stream) -> f64 {
    let size = (0.05 + stream.uniform()) * slope.abs();
    if y == 0.0 {
        size
    } else if y == TOP {
        -size
    } else {
        0.0
    }
}

fn scaled(rows: &[Vec<f64>], units: &[f64]) -> Vec<Vec<f64>> {
    rows.iter()
        .map(|row| row.iter().zip(units).map(|(y, unit)| y * unit).collect())
        .collect()
}

fn row_sums(rows: &[Vec<f64>]) -> Vec<f64> {
    rows.iter().map(|row| row.iter().sum()).collect()
}

fn formula(family: &Family, stream: &mut Stream) -> Generated {
    let dimension = [1, 1, 2, 4][stream.below(4)];
    let players = [2, 3, 5, 10, 25][stream.below(5)];
    let sets = match stream.below(4) {
        0 => Sets::Boxes,
        1 if family.is_strongly_monotone && dimension > 1 => Sets::Budgets,
        2 if family.is_strongly_monotone => Sets::SharedLimits,
        _ => Sets::Orthant,
    };
    // A budget adds the coordinates up, so they share a unit.
    let unit = spread(2.0, stream);
    let mixed = if sets == Sets::Budgets { 0.0 } else { 1.0 };
    let units: Vec<f64> = (0..dimension)
        .map(|_| unit * spread(mixed, stream))
        .collect();
    let a: Vec<f64> = (0..players).map(|_| spread(0.7, stream)).collect();
    let b = spread(1.0, stream);
    let actions = draw_actions(players, dimension, sets, stream);

    let mut linear = vec![vec![0.0; dimension]; players];
    let mut limits = Vec::new();
    for l in 0..dimension {
        let total: f64 = actions.iter().map(|row| row[l]).sum();
        let is_binding = sets == Sets::SharedLimits && stream.below(4) > 0;
        let price = if is_binding { spread(1.0, stream) } else { 0.0 };
        limits.push(total * units[l] * if is_binding { 1.0 } else { 1.5 });
        for player in 0..players {
            let y = actions[player][l];
            let slope = (family.slope)(At {
                a: a[player],
                b,
                y,
                total,
                players: players as f64,
            });
            linear[player][l] = push(y, slope, stream) - slope - price;
        }
    }

    let own = format!("c * y + {}", family.cost)
        .replace('y', "(x / u)")
        .replace('Y', "(S / u)");
    let cost = if dimension == 1 {
        format!("k * ({own})")
    } else {
        format!("k * sum({own})")
    };
    let equilibrium = scaled(&actions, &units);
    let mut game = json!({
        "kind": "formula", "players": players, "dimension": dimension, "cost": cost,
        "per_player": {"a": a, "b": b, "k": spread(3.0, stream)},
        "per_coordinate": {"u": units},
        "per_entry": {"c": linear},
    });
    match sets {
        Sets::Orthant => {}
        Sets::Boxes => game["upper"] = json!(scaled(&vec![vec![TOP; dimension]; players], &units)),
        Sets::Budgets => game["budget"] = json!(row_sums(&equilibrium)),
        Sets::SharedLimits => game["shared"] = json!([{"limit": limits}]),
    }
    Generated {
        family: family.name,
        game,
        equilibrium: equilibrium.concat(),
        units: units.repeat(players),
        is_strongly_monotone: family.is_strongly_monotone,
    }
}

/// A positive diagonal plus a skew-symmetric matrix, which may be 30 times as large.
fn affine(players: usize, dimension: usize, sets: Sets, stream: &mut Stream) -> Generated {
    let size = players * dimension;
    let unit = spread(3.0, stream);
    let stiffness = spread(3.0, stream) / (unit * unit);
    let rotation = spread(1.5, stream) / (size as f64).sqrt();
    let mut matrix = vec![vec![0.0; size]; size];
    #[allow(clippy::needless_range_loop, reason = "each draw goes into two rows")]
    for k in 0..size {
        matrix[k][k] = stiffness * spread(0.3, stream);
        // A player's own block stays symmetric, so that it comes from a cost.
        for l in 0..k / dimension * dimension {
            matrix[k][l] = stiffness * rotation * stream.normal();
            matrix[l][k] = -matrix[k][l];
        }
    }
    let actions = draw_actions(players, dimension, sets, stream);
    let rows = scaled(&actions, &vec![unit; dimension]);
    let equilibrium = rows.concat();
    let mut offset = Vec::new();
    for (row, y) in matrix.iter().zip(actions.concat()) {
        let slope: f64 = row
            .iter()
            .zip(&equilibrium)
            .map(|(entry, x)| entry * x)
            .sum();
        offset.push(push(y, stiffness * unit, stream) - slope);
    }
    let mut game = json!({
        "kind": "affine",
        "dimension": dimension,
        "matrix": matrix,
        "offset": offset,
        "lower": 0,
    });
    let family = if sets == Sets::Budgets {
        game["budget"] = json!(row_sums(&rows));
        "matrix game"
    } else {
        game["upper"] = json!(TOP * unit);
        "rotation"
    };
    Generated {
        family,
        game,
        equilibrium,
        units: vec![unit; size],
        is_strongly_monotone: true,
    }
}
