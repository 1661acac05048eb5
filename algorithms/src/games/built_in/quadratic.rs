//! Quadratic costs on a box. With S the total of all actions, and C the coupling,
//!
//! ```text
//! cost = Σ_l (½ curvature_l x_l² + linear_l x_l) + xᵀ C S
//! F    = curvature·x + linear + C S + Cᵀ x
//! ```
//!
//! A game is accepted only if its equilibrium is provably unique.

use crate::games::Wanted;
use crate::games::box_sets::BoxSets;
use crate::games::reading::parameter::{Parameter, Parameters, Shape};
use crate::games::response;
use crate::numeric::{add_multiple, dense, dot};

/// The tests of uniqueness must pass by this margin, so that a singular game cannot pass by
/// rounding.
const MARGIN: f64 = 1e-12;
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

/// With diagonal couplings c, each coordinate is a game of its own. Its Jacobian is diag(b) + c 1ᵀ,
/// where b = curvature + c. These sums over the players decide its properties.
#[derive(Default)]
struct JacobianSums {
    /// Σ 1 / b.
    ones: f64,
    /// Σ c / b.
    couplings: f64,
    /// Σ c² / b.
    squares: f64,
    /// Σ min(c, 0) / b.
    negative_couplings: f64,
}

impl JacobianSums {
    /// Scaled by b, the symmetric part is I plus a matrix of rank 2. This is twice its least
    /// eigenvalue.
    fn is_positive_definite(&self) -> bool {
        2.0 + self.couplings - (self.ones * self.squares).sqrt() > MARGIN
    }

    /// The minor of a set of players is Πb·(1 + Σ c/b), which is least for those with c < 0.
    fn has_positive_minors(&self) -> bool {
        1.0 + self.negative_couplings > MARGIN
    }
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
        if game.monotone || game.has_positive_minors() {
            return Ok(game);
        }
        if !Wanted::is_chosen(keys) {
            return Err(keys.problem(
                "coupling",
                "the game is not strictly monotone, so a unique equilibrium cannot be certified; \
                 raise `curvature` or weaken `coupling`, or choose one with `equilibrium`",
            ));
        }
        match (0..game.players).find(|&player| !game.is_convex(player)) {
            Some(player) => Err(keys.problem(
                "curvature",
                format!(
                    "the cost of player {player} is not convex in its own action; raise \
                     `curvature`"
                ),
            )),
            None => Ok(game),
        }
    }

    /// Whether the Hessian of a player's cost, diag(curvature) + C + Cᵀ, is positive semidefinite.
    fn is_convex(&self, player: usize) -> bool {
        let twice_symmetric = dense::square(self.dimension, |k, l| match &self.coupling {
            Coupling::Matrix(matrix) => matrix.row(k)[l] + matrix.row(l)[k],
            Coupling::Diagonal(diagonal) if k == l => 2.0 * diagonal.row(player)[k],
            Coupling::Diagonal(_) => 0.0,
        });
        dense::is_positive_semidefinite(self.own_block(player, &twice_symmetric))
    }

    /// Whether in every coordinate each b is positive, and the sums pass `test`.
    fn every_coordinate(&self, coupling: &Table, test: fn(&JacobianSums) -> bool) -> bool {
        (0..self.dimension).all(|l| {
            self.jacobian_sums(coupling, l)
                .is_some_and(|sums| test(&sums))
        })
    }

    fn jacobian_sums(&self, coupling: &Table, coordinate: usize) -> Option<JacobianSums> {
        let mut sums = JacobianSums::default();
        for player in 0..self.players {
            let c = coupling.row(player)[coordinate];
            let b = self.curvature.row(player)[coordinate] + c;
            if b <= 0.0 {
                return None;
            }
            sums.ones += 1.0 / b;
            sums.couplings += c / b;
            sums.squares += c * c / b;
            sums.negative_couplings += c.min(0.0) / b;
        }
        Some(sums)
    }

    fn is_strictly_monotone(&self) -> bool {
        match &self.coupling {
            Coupling::Diagonal(coupling) => {
                self.every_coordinate(coupling, JacobianSums::is_positive_definite)
            }
            Coupling::Matrix(matrix) => self.is_monotone_with(matrix),
        }
    }

    /// With C the symmetric part of `matrix`, and B_i = diag(curvature_i) + C, the game is strictly
    /// monotone if each B_i is positive definite, and so is (Σ B_i⁻¹)⁻¹ + C.
    fn is_monotone_with(&self, matrix: &Table) -> bool {
        let size = self.dimension;
        let symmetric = dense::square(size, |k, l| 0.5 * (matrix.row(k)[l] + matrix.row(l)[k]));
        let mut blocks = (0..self.players).map(|player| self.own_block(player, &symmetric));
        if !blocks.all(dense::is_positive_definite) {
            return false;
        }
        // A definite C needs no help from the inverses.
        if dense::is_positive_definite(symmetric.clone()) {
            return true;
        }
        let mut sum = vec![vec![0.0; size]; size];
        for player in 0..self.players {
            let Some(inverse) = dense::invert_symmetric(&self.own_block(player, &symmetric)) else {
                continue;
            };
            for (sum, row) in sum.iter_mut().zip(&inverse) {
                add_multiple(sum, 1.0, row);
            }
        }
        let Some(joint) = dense::invert_symmetric(&sum) else {
            return false;
        };
        dense::is_positive_definite(dense::square(size, |k, l| joint[k][l] + symmetric[k][l]))
    }

    /// B_i.
    fn own_block(&self, player: usize, symmetric: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut block = symmetric.to_vec();
        for (k, curvature) in self.curvature.row(player).iter().enumerate() {
            block[k][k] += curvature;
        }
        block
    }

    /// On a box, a Jacobian whose principal minors are all positive also makes the equilibrium
    /// unique.
    fn has_positive_minors(&self) -> bool {
        match (&self.coupling, &self.sets.totals) {
            (Coupling::Diagonal(c), None) => {
                self.every_coordinate(c, JacobianSums::has_positive_minors)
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
        if matches!(parameter.values(), Parameter::Rows(_)) && parameter.misfit(square).is_none() {
            return Self::Matrix(keys.rows("coupling", &parameter, square));
        }
        if diagonal.rows.count != square.rows.count || square.rows.count == 1 {
            return Self::Diagonal(keys.rows("coupling", &parameter, diagonal));
        }
        // As many players as coordinates: a table in a trace would be read back as the matrix.
        let shared = keys.list("coupling", &parameter, diagonal.one_row());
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

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        let curvature = self.curvature.row(player);
        let linear = self.linear.row(player);
        let mut cost = 0.0;
        for l in 0..self.dimension {
            let coupled_mean = match &self.coupling {
                Coupling::Diagonal(c) => c.row(player)[l] * mean[l],
                Coupling::Matrix(c) => dot(c.row(l), mean),
            };
            let coupled_total = self.players as f64 * coupled_mean;
            cost += x[l] * (0.5 * curvature[l] * x[l] + linear[l] + coupled_total);
        }
        Some(cost)
    }

    fn has_untested_cost(&self) -> bool {
        false
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        let curvature = self.curvature.row(player);
        let linear = self.linear.row(player);
        let n = self.players as f64;
        for l in 0..self.dimension {
            let coupled = match &self.coupling {
                Coupling::Diagonal(c) => c.row(player)[l] * (n * mean[l] + x[l]),
                Coupling::Matrix(c) => {
                    let own_effect: f64 = (0..x.len()).map(|k| c.row(k)[l] * x[k]).sum();
                    n * dot(c.row(l), mean) + own_effect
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
            return response::iterate(self, 0.0, player, x, mean, dual_price);
        };
        let curvature = self.curvature.row(player);
        let linear = self.linear.row(player);
        let c = coupling.row(player);
        if (0..self.dimension).any(|l| curvature[l] + c[l] <= 0.0) {
            return response::iterate(self, 0.0, player, x, mean, dual_price);
        }
        // Find each coordinate's zero of the gradient, and then the nearest feasible point,
        // weighted by the slopes.
        let slope = |l: usize| 1.0 / (curvature[l] + c[l]);
        for l in 0..self.dimension {
            x[l] = -(linear[l] + dual_price[l] + c[l] * self.players as f64 * mean[l]) * slope(l);
        }
        self.sets.minimise(player, x, slope);
    }

    fn has_box_sets(&self) -> bool {
        self.sets.are_boxes()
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
