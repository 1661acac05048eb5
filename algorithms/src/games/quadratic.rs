//! Costs Σ_l (½ curvature x_l² + linear x_l) + xᵀ coupling S, where S is the total of all actions.

use super::box_sets::BoxSets;
use super::parameter::{Parameter, Parameters, Shape};
use super::response;
use crate::numeric::{dense, dot};
use crate::prelude::*;

pub struct Quadratic {
    players: usize,
    dimension: usize,
    curvature: Table,
    linear: Table,
    coupling: Coupling,
    sets: BoxSets,
    monotone: bool,
}

enum Coupling {
    /// A diagonal matrix for each player.
    Diagonal(Table),
    /// One full matrix for all.
    Matrix(Table),
}

impl Quadratic {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let listed = keys
            .listed(&["curvature", "linear"])
            .filter(|_| !keys.keys.has("dimension"));
        let mut game = Self {
            players: keys.players(listed.unwrap_or(20)),
            dimension: keys.columns("dimension", 1, "The length of an action."),
            curvature: keys.table(
                "curvature",
                Number::Any,
                json!({"uniform": [4, 6]}),
                "The cost's own second derivative.",
            ),
            linear: keys.table(
                "linear",
                Number::Any,
                json!({"uniform": [-100, -80]}),
                "The cost's linear term.",
            ),
            coupling: Coupling::read(keys),
            sets: BoxSets::read(keys, 0.0)?,
            monotone: false,
        };
        game.monotone = game.is_strictly_monotone();
        if !game.monotone && !game.has_positive_minors() {
            let why =
                "the game is not strictly monotone, so a unique equilibrium cannot be certified";
            return Err(keys.problem(
                "coupling",
                format!("{why}; raise `curvature` or weaken `coupling`"),
            ));
        }
        Ok(game)
    }

    /// Per coordinate the Jacobian is diag(b) + c 1ᵀ, with b = curvature + c. Tests Σ 1/b, Σ c/b, Σ
    /// c²/b and Σ min(c, 0)/b.
    fn every_coordinate(&self, coupling: &Table, test: impl Fn([f64; 4]) -> bool) -> bool {
        (0..self.dimension).all(|l| {
            let mut sums = [0.0; 4];
            let convex = (0..self.players).all(|i| {
                let c = coupling.row(i)[l];
                let b = self.curvature.row(i)[l] + c;
                sums.iter_mut()
                    .zip([1.0, c, c * c, c.min(0.0)])
                    .for_each(|(sum, term)| *sum += term / b);
                b > 0.0
            });
            convex && test(sums)
        })
    }

    fn is_strictly_monotone(&self) -> bool {
        let matrix = match &self.coupling {
            Coupling::Diagonal(c) => {
                return self.every_coordinate(c, |[one, c, square, _]| {
                    2.0 + c - (one * square).sqrt() > 1e-12
                });
            }
            Coupling::Matrix(matrix) => matrix,
        };
        // With C the symmetric part and B_i = curvature_i + C, each B_i and (Σ B_i⁻¹)⁻¹ + C must be
        // definite.
        let plus_coupling = |entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
            let row = |k: usize| {
                (0..self.dimension)
                    .map(|l| entry(k, l) + 0.5 * (matrix.row(k)[l] + matrix.row(l)[k]))
                    .collect()
            };
            (0..self.dimension).map(row).collect()
        };
        let own = |i: usize| {
            plus_coupling(&|k, l| {
                if k == l {
                    self.curvature.row(i)[k]
                } else {
                    0.0
                }
            })
        };
        if !(0..self.players).all(|i| dense::is_positive_definite(own(i))) {
            return false;
        }
        if dense::is_positive_definite(plus_coupling(&|_, _| 0.0)) {
            return true;
        }
        let mut sum = vec![vec![0.0; self.dimension]; self.dimension];
        for inverse in (0..self.players).filter_map(|i| dense::invert_symmetric(&own(i))) {
            sum.iter_mut()
                .flatten()
                .zip(inverse.iter().flatten())
                .for_each(|(sum, entry)| *sum += entry);
        }
        dense::invert_symmetric(&sum)
            .is_some_and(|joint| dense::is_positive_definite(plus_coupling(&|k, l| joint[k][l])))
    }

    /// On a box, a Jacobian whose principal minors are all positive also makes the equilibrium
    /// unique.
    fn has_positive_minors(&self) -> bool {
        match (&self.coupling, &self.sets.totals) {
            (Coupling::Diagonal(c), None) => {
                self.every_coordinate(c, |[.., negative]| 1.0 + negative > 1e-12)
            }
            _ => false,
        }
    }
}

impl Coupling {
    fn read(keys: &mut GameKeys) -> Self {
        let doc =
            "A dimension × dimension table is the matrix; any other parameter gives its diagonal.";
        let parameter = keys.keys.get("coupling", Parameters(Number::Any), 1, doc);
        let diagonal = keys.shape();
        let square = Shape {
            rows: diagonal.columns,
            ..diagonal
        };
        if matches!(parameter, Parameter::Rows(_)) && parameter.misfit(square).is_none() {
            return Self::Matrix(keys.rows("coupling", &parameter, square));
        }
        if diagonal.rows.0 != square.rows.0 || square.rows.0 == 1 {
            return Self::Diagonal(keys.rows("coupling", &parameter, diagonal));
        }
        // As many players as coordinates: a table in a trace would be read back as the matrix.
        let shared = keys.list(
            "coupling",
            &parameter,
            Shape {
                rows: (1, "row"),
                ..diagonal
            },
        );
        Self::Diagonal(Table::from_fn(shared.len(), shared.len(), |_, l| shared[l]))
    }
}

impl Game for Quadratic {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        let (curvature, linear, n) = (
            self.curvature.row(player),
            self.linear.row(player),
            self.players as f64,
        );
        for l in 0..self.dimension {
            let coupled = match &self.coupling {
                Coupling::Diagonal(c) => c.row(player)[l] * (n * mean[l] + x[l]),
                Coupling::Matrix(c) => {
                    n * dot(c.row(l), mean) + (0..x.len()).map(|k| c.row(k)[l] * x[k]).sum::<f64>()
                }
            };
            out[l] = curvature[l] * x[l] + linear[l] + coupled;
        }
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        let Coupling::Diagonal(coupling) = &self.coupling else {
            return response::iterate(self, player, x, mean, dual_price);
        };
        let (curvature, linear, c) = (
            self.curvature.row(player),
            self.linear.row(player),
            coupling.row(player),
        );
        let slope = |l: usize| 1.0 / (curvature[l] + c[l]);
        for l in 0..self.dimension {
            x[l] = -(linear[l] + dual_price[l] + c[l] * self.players as f64 * mean[l]) * slope(l);
        }
        self.sets.minimise(player, x, slope);
    }

    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        self.sets.violation(player, x)
    }

    fn facts(&self) -> Facts {
        Facts {
            compact_and_convex: Some(self.sets.is_compact()),
            strictly_monotone: Some(self.monotone),
            lipschitz: Some(true),
        }
    }
}
