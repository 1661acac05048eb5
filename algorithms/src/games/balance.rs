//! A firm's action set {0 ≤ g ≤ capacity, s ≥ 0, Σg = Σs}, from the fastest way onto it to the
//! surest.

use super::box_sets::REPEAT_ABOVE;
use crate::numeric::simd::{Quad, Simd, quads, unrolled};
use crate::numeric::{Term, knapsack};

/// The nearest feasible point is (g − μ, s + μ), clipped. Mostly nothing clips, and μ is an
/// average.
#[inline(always)]
pub fn project(simd: impl Simd, markets: usize, x: &mut [f64], capacity: &[f64]) {
    let (g, s) = x[..2 * markets].split_at_mut(markets);
    let capacity = &capacity[..markets];
    let mut excess = Quad::splat(simd, 0.0);
    quads(
        markets,
        #[inline(always)]
        |l| excess = excess + (Quad::load(simd, &g[l.clone()]) - Quad::load(simd, &s[l])),
    );
    let shift = excess.sum() * (0.5 / markets as f64);
    let (by, mut inside) = (Quad::splat(simd, shift), shift.abs() <= REPEAT_ABOVE);
    quads(
        markets,
        #[inline(always)]
        |l| {
            let (made, sold) = (
                Quad::load(simd, &g[l.clone()]) - by,
                Quad::load(simd, &s[l.clone()]) + by,
            );
            let spare_capacity = Quad::load(simd, &capacity[l.clone()]) - made;
            inside &= made.min(sold).min(spare_capacity).is_non_negative(l.len());
        },
    );
    if !inside {
        return project_clipping(g, s, capacity, shift);
    }
    quads(
        markets,
        #[inline(always)]
        |l| {
            (Quad::load(simd, &g[l.clone()]) - by).store(&mut g[l.clone()]);
            (Quad::load(simd, &s[l.clone()]) + by).store(&mut s[l]);
        },
    );
}

#[inline(never)]
fn project_clipping(g: &mut [f64], s: &mut [f64], capacity: &[f64], guess: f64) {
    // A large shift cancels digits, which projecting the result again restores.
    for guess in [guess, 0.0, 0.0] {
        if balance(g, s, None, capacity, guess).abs() <= REPEAT_ABOVE {
            return;
        }
    }
}

/// Moves to (g − slope·μ, s + μ), clipped, with the μ that balances them. Returns μ.
pub fn balance(
    g: &mut [f64],
    s: &mut [f64],
    slopes: Option<&[f64]>,
    capacity: &[f64],
    guess: f64,
) -> f64 {
    let markets = g.len();
    unrolled!(simd, markets => balance_with(simd, &mut g[..markets], &mut s[..markets], slopes, &capacity[..markets], guess))
}

#[inline(always)]
fn balance_with<S: Simd>(
    simd: S,
    g: &mut [f64],
    s: &mut [f64],
    slopes: Option<&[f64]>,
    capacity: &[f64],
    guess: f64,
) -> f64 {
    const NEWTON_STEPS: usize = 8;
    let (zero, slopes) = (
        Quad::splat(simd, 0.0),
        slopes.map(|slopes| &slopes[..g.len()]),
    );
    // Each step solves for the coordinates that are unclipped now. It is exact once they stay the
    // same.
    let (mut multiplier, mut exact) = (guess, false);
    for _ in 0..NEWTON_STEPS {
        let (by, mut excess, mut slope) = (Quad::splat(simd, multiplier), zero, zero);
        quads(
            g.len(),
            #[inline(always)]
            |l| {
                let [made, sold, most] = [
                    Quad::load(simd, &g[l.clone()]),
                    Quad::load(simd, &s[l.clone()]),
                    Quad::load(simd, &capacity[l.clone()]),
                ];
                let one = Quad::load(simd, &[1.0; 4][..l.len()]);
                let falls = if let Some(slopes) = slopes {
                    Quad::load(simd, &slopes[l])
                } else {
                    one
                };
                // Each mask keeps a term in the markets where that coordinate is not clipped, and
                // makes it 0 elsewhere.
                let level = made - falls * by;
                let where_producing =
                    |term: Quad<S>| term.where_less(zero, level).where_less(level, most);
                let where_selling = |term: Quad<S>| term.where_less(zero, sold + by);
                let at_capacity = most - most.where_less(level, most);
                excess = excess + (where_producing(made) + at_capacity - where_selling(sold));
                slope = slope + (where_producing(falls) + where_selling(one));
            },
        );
        let (excess, slope) = (excess.sum(), slope.sum());
        let root = if excess == 0.0 && slope == 0.0 {
            multiplier
        } else {
            excess / slope
        };
        exact = root == multiplier;
        if exact || !root.is_finite() {
            break;
        }
        multiplier = root;
    }
    if !(exact && multiplier.is_finite()) {
        multiplier = search(g, s, slopes, capacity, multiplier);
    }
    let by = Quad::splat(simd, multiplier);
    quads(
        g.len(),
        #[inline(always)]
        |l| {
            let shift = if let Some(slopes) = slopes {
                Quad::load(simd, &slopes[l.clone()]) * by
            } else {
                by
            };
            Quad::load(simd, &capacity[l.clone()])
                .min(zero.max(Quad::load(simd, &g[l.clone()]) - shift))
                .store(&mut g[l.clone()]);
            zero.max(Quad::load(simd, &s[l.clone()]) + by)
                .store(&mut s[l]);
        },
    );
    multiplier
}

/// For when Newton's method cycles or meets a flat piece. Sales enter the balance negated.
#[inline(never)]
fn search(g: &[f64], s: &[f64], slopes: Option<&[f64]>, capacity: &[f64], guess: f64) -> f64 {
    let made = |l: usize| Term {
        centre: g[l],
        slope: slopes.map_or(1.0, |slopes| slopes[l]),
        lower: 0.0,
        upper: capacity[l],
    };
    let sold = |&sales: &f64| Term {
        centre: -sales,
        slope: 1.0,
        lower: f64::NEG_INFINITY,
        upper: 0.0,
    };
    knapsack((0..g.len()).map(made).chain(s.iter().map(sold)), 0.0, guess)
}
