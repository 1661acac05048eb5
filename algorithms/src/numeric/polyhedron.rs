//! The exact projection onto a box that linear constraints cut.
//!
//! This is the dual active-set method of Goldfarb and Idnani, for the cost ½‖y − x‖². It starts at x
//! itself, and makes one violated constraint after another bind. Each time it moves along the
//! constraints that bind already, and lets go of any whose multiplier would turn negative. It ends
//! after finitely many steps, and finds out if the set is empty.

use super::{clip, dot, magnitude, subtract_multiple};

/// A constraint holds if it is broken by less than this share of the numbers in it.
const ROUNDING: f64 = 1e-14;
/// Constraints that contradict each other by less than this share do so by rounding alone.
const NEARLY: f64 = 1e-9;
/// A unit normal depends on others if less than this of it lies outside their span.
const DEPENDENT: f64 = 1e-10;
/// A projection that moves this many times further than the size of its result has cancelled
/// digits, and is repeated to restore them.
const REPEAT_ABOVE: f64 = 1e3;
const MOST_PASSES: usize = 8;

/// weights · x ≤ limit, or = limit.
#[derive(Clone, Debug)]
pub struct HalfSpace {
    pub weights: Vec<f64>,
    pub limit: f64,
    pub equality: bool,
}

impl HalfSpace {
    /// The same, with weights of length 1. Its excess is then a distance.
    fn normalised(mut self) -> Self {
        let size = magnitude(&self.weights);
        let squares: f64 = self
            .weights
            .iter()
            .map(|weight| (weight / size) * (weight / size))
            .sum();
        let length = size * squares.sqrt();
        for weight in &mut self.weights {
            *weight /= length;
        }
        self.limit /= length;
        self
    }

    fn excess(&self, x: &[f64]) -> f64 {
        dot(&self.weights, x) - self.limit
    }

    fn violation(&self, x: &[f64]) -> f64 {
        if self.equality {
            self.excess(x).abs()
        } else {
            self.excess(x)
        }
    }

    /// The size of the numbers that make up its excess.
    fn size_at(&self, x: &[f64]) -> f64 {
        self.weights
            .iter()
            .zip(x)
            .map(|(weight, x)| (weight * x).abs())
            .sum::<f64>()
            + self.limit.abs()
    }

    fn holds(&self, x: &[f64]) -> bool {
        self.violation(x) <= ROUNDING * self.size_at(x)
    }
}

#[derive(Clone, Debug)]
pub struct Polyhedron {
    lower: Vec<f64>,
    upper: Vec<f64>,
    cuts: Vec<HalfSpace>,
}

/// One of a polyhedron's constraints.
#[derive(Clone, Copy, PartialEq)]
enum Face {
    Lower(usize),
    Upper(usize),
    Cut(usize),
}

/// How far a point lies beyond a face.
struct Breach {
    face: Face,
    distance: f64,
}

/// A constraint that binds, turned so that it was violated from above.
struct Active {
    face: Face,
    side: HalfSpace,
    multiplier: f64,
}

impl Polyhedron {
    /// `None` if the set is empty.
    pub fn new(lower: &[f64], upper: &[f64], cuts: Vec<HalfSpace>) -> Option<Self> {
        let cuts = cuts.into_iter().map(HalfSpace::normalised).collect();
        let polyhedron = Self {
            lower: lower.into(),
            upper: upper.into(),
            cuts,
        };
        polyhedron
            .search(&mut vec![0.0; lower.len()])
            .then_some(polyhedron)
    }

    /// The distance of `x` beyond the cut that it breaks most.
    pub fn violation(&self, x: &[f64]) -> f64 {
        self.cuts
            .iter()
            .map(|cut| cut.violation(x))
            .fold(0.0, f64::max)
    }

    /// Moves `x` to the nearest point of the set.
    pub fn project(&self, x: &mut [f64]) {
        let mut wanted = x.to_vec();
        self.clip(x);
        if self.cuts.iter().all(|cut| cut.holds(x)) || !magnitude(&wanted).is_finite() {
            return;
        }
        for _ in 0..MOST_PASSES {
            x.copy_from_slice(&wanted);
            self.search(x);
            if magnitude(&wanted) <= REPEAT_ABOVE * magnitude(x) {
                return;
            }
            wanted.copy_from_slice(x);
        }
    }

    fn clip(&self, x: &mut [f64]) {
        for (l, x) in x.iter_mut().enumerate() {
            *x = clip(*x, self.lower[l], self.upper[l]);
        }
    }

    /// The constraint of a face, with its weights pointing out of the set as seen from `x`.
    fn side(&self, face: Face, x: &[f64]) -> HalfSpace {
        let (coordinate, sign, bound) = match face {
            Face::Cut(index) if self.cuts[index].excess(x) >= 0.0 => {
                return self.cuts[index].clone();
            }
            Face::Cut(index) => {
                let HalfSpace {
                    weights,
                    limit,
                    equality,
                } = &self.cuts[index];
                return HalfSpace {
                    weights: weights.iter().map(|weight| -weight).collect(),
                    limit: -limit,
                    equality: *equality,
                };
            }
            Face::Lower(coordinate) => (coordinate, -1.0, self.lower[coordinate]),
            Face::Upper(coordinate) => (coordinate, 1.0, self.upper[coordinate]),
        };
        let mut weights = vec![0.0; x.len()];
        weights[coordinate] = sign;
        HalfSpace {
            weights,
            limit: sign * bound,
            equality: false,
        }
    }

    /// The face that `x` is furthest beyond, apart from those that are `settled`.
    fn most_violated(&self, x: &[f64], is_settled: impl Fn(Face) -> bool) -> Option<Face> {
        let broken_cuts = self
            .cuts
            .iter()
            .enumerate()
            .filter(|(_, cut)| !cut.holds(x));
        let of_cuts = broken_cuts.map(|(index, cut)| Breach {
            face: Face::Cut(index),
            distance: cut.violation(x),
        });
        let of_bounds = (0..x.len()).flat_map(|l| {
            [
                Breach {
                    face: Face::Lower(l),
                    distance: self.lower[l] - x[l],
                },
                Breach {
                    face: Face::Upper(l),
                    distance: x[l] - self.upper[l],
                },
            ]
        });
        of_cuts
            .chain(of_bounds)
            .filter(|breach| breach.distance > 0.0 && !is_settled(breach.face))
            .max_by(|a, b| a.distance.total_cmp(&b.distance))
            .map(|worst| worst.face)
    }

    /// Moves `x` to the nearest point. False if the constraints contradict each other.
    fn search(&self, x: &mut [f64]) -> bool {
        let size_at_start = magnitude(x);
        let mut active: Vec<Active> = Vec::new();
        // Faces that the active ones imply, and that only rounding violates.
        let mut implied = Vec::new();
        // Rounding could make the method cycle, so its steps are limited, far above what it needs.
        for _ in 0..20 * (x.len() + self.cuts.len()) + 100 {
            let is_settled =
                |face| implied.contains(&face) || active.iter().any(|one| one.face == face);
            let Some(face) = self.most_violated(x, is_settled) else {
                break;
            };
            let side = self.side(face, x);
            let is_rounding = side.excess(x)
                <= NEARLY * side.size_at(x) + ROUNDING * size_at_start.max(magnitude(x));
            if is_rounding && Span::of(&active).split(&side.weights).is_dependent() {
                implied.push(face);
                continue;
            }
            let new = Active {
                face,
                side,
                multiplier: 0.0,
            };
            if !activate(new, &mut active, x) {
                return false;
            }
            implied.clear();
        }
        // A coordinate on its bound lies on it exactly.
        for one in &active {
            match one.face {
                Face::Lower(l) => x[l] = self.lower[l],
                Face::Upper(l) => x[l] = self.upper[l],
                Face::Cut(_) => {}
            }
        }
        self.clip(x);
        true
    }
}

/// Raises the multiplier of `new` until that constraint binds. False if it never does.
fn activate(mut new: Active, active: &mut Vec<Active>, x: &mut [f64]) -> bool {
    loop {
        let split = Span::of(active).split(&new.side.weights);
        // Per unit of the new multiplier, x moves by −rest, and the active multipliers by −shares.
        let until_it_binds = if split.is_dependent() {
            f64::INFINITY
        } else {
            new.side.excess(x) / dot(&split.rest, &split.rest)
        };
        let may_leave =
            (0..active.len()).filter(|&k| !active[k].side.equality && split.shares[k] > DEPENDENT);
        let until_it_leaves = |k: usize| active[k].multiplier / split.shares[k];
        let leaving = may_leave
            .min_by(|&a, &b| until_it_leaves(a).total_cmp(&until_it_leaves(b)))
            .filter(|&k| until_it_leaves(k) < until_it_binds);
        let step = leaving.map_or(until_it_binds, until_it_leaves);
        if !step.is_finite() {
            return false;
        }

        if !split.is_dependent() {
            subtract_multiple(x, step, &split.rest);
        }
        for (one, share) in active.iter_mut().zip(&split.shares) {
            one.multiplier -= step * share;
        }
        new.multiplier += step;
        match leaving {
            Some(k) => drop(active.remove(k)),
            None => {
                active.push(new);
                return true;
            }
        }
    }
}

/// The span of the active normals N, as N = QR by Gram and Schmidt.
struct Span {
    /// The columns of Q.
    basis: Vec<Vec<f64>>,
    /// The columns of R, each down to the diagonal.
    triangle: Vec<Vec<f64>>,
}

/// A vector as N·shares + rest, with the rest orthogonal to N.
struct Split {
    shares: Vec<f64>,
    rest: Vec<f64>,
}

impl Split {
    fn is_dependent(&self) -> bool {
        magnitude(&self.rest) < DEPENDENT
    }
}

impl Span {
    fn of(active: &[Active]) -> Self {
        let mut span = Self {
            basis: Vec::new(),
            triangle: Vec::new(),
        };
        for one in active {
            let mut rest = one.side.weights.clone();
            let mut column = span.take_out(&mut rest);
            let length = dot(&rest, &rest).sqrt();
            column.push(length);
            span.triangle.push(column);
            span.basis
                .push(rest.iter().map(|entry| entry / length).collect());
        }
        span
    }

    /// Takes the span's part out of `vector`, and returns that part's coordinates in the basis. The
    /// second pass removes what rounding left in the first.
    fn take_out(&self, vector: &mut [f64]) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.basis.len()];
        for _ in 0..2 {
            for (coordinate, direction) in coordinates.iter_mut().zip(&self.basis) {
                let along = dot(direction, vector);
                subtract_multiple(vector, along, direction);
                *coordinate += along;
            }
        }
        coordinates
    }

    fn split(&self, vector: &[f64]) -> Split {
        let mut rest = vector.to_vec();
        let mut shares = self.take_out(&mut rest);
        // Back substitution turns coordinates in Q into shares of N.
        for (k, column) in self.triangle.iter().enumerate().rev() {
            shares[k] /= column[k];
            let share = shares[k];
            subtract_multiple(&mut shares[..k], share, &column[..k]);
        }
        Split { shares, rest }
    }
}
