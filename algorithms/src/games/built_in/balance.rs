//! The projection onto a Cournot firm's action set {0 ≤ g ≤ capacity, s ≥ 0, Σg = Σs}, where g is
//! its production and s its sales in each market.
//!
//! With μ the multiplier of Σg = Σs, the nearest point of the set is
//!
//! ```text
//! g_l ← clip(g_l − μ, 0, capacity_l)        s_l ← max(0, s_l + μ)
//! ```
//!
//! This is the innermost loop of the default experiment, so μ is sought in three ways, from the
//! fastest to the surest:
//!
//! 1. If nothing clips, μ = (Σg − Σs) / 2L, for L markets.
//! 2. Newton's method on Σg − Σs, which is piecewise linear in μ.
//! 3. An exact search over the pieces, by [`knapsack`].

use crate::games::box_sets::{MAX_PASSES, REPEAT_ABOVE};
use crate::numeric::simd::{Quad, Simd, quads, unrolled};
use crate::numeric::{Term, knapsack};

/// Projects the action x = [g…, s…].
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
    let by = Quad::splat(simd, shift);
    let mut inside = shift.abs() <= REPEAT_ABOVE;
    quads(
        markets,
        #[inline(always)]
        |l| {
            let made = Quad::load(simd, &g[l.clone()]) - by;
            let sold = Quad::load(simd, &s[l.clone()]) + by;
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
fn project_clipping(g: &mut [f64], s: &mut [f64], capacity: &[f64], mut guess: f64) {
    // A large shift cancels digits, which projecting the result again restores.
    for _ in 0..MAX_PASSES {
        if balance(g, s, None, capacity, guess).abs() <= REPEAT_ABOVE {
            return;
        }
        guess = 0.0;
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
    unrolled!(simd, markets => {
        let capacity = &capacity[..markets];
        balance_with(simd, &mut g[..markets], &mut s[..markets], slopes, capacity, guess)
    })
}

#[inline(always)]
fn balance_with(
    simd: impl Simd,
    g: &mut [f64],
    s: &mut [f64],
    slopes: Option<&[f64]>,
    capacity: &[f64],
    guess: f64,
) -> f64 {
    /// Newton's method can cycle between pieces, so after this many steps the exact search takes
    /// over.
    const NEWTON_STEPS: usize = 8;
    let slopes = slopes.map(|slopes| &slopes[..g.len()]);
    let mut multiplier = guess;
    let mut is_exact = false;
    for _ in 0..NEWTON_STEPS {
        let root = newton_step(simd, g, s, slopes, capacity, multiplier);
        is_exact = root == multiplier;
        if is_exact || !root.is_finite() {
            break;
        }
        multiplier = root;
    }
    if !(is_exact && multiplier.is_finite()) {
        multiplier = search(g, s, slopes, capacity, multiplier);
    }

    let zero = Quad::splat(simd, 0.0);
    let by = Quad::splat(simd, multiplier);
    quads(
        g.len(),
        #[inline(always)]
        |l| {
            let shift = match slopes {
                Some(slopes) => Quad::load(simd, &slopes[l.clone()]) * by,
                None => by,
            };
            let made = zero.max(Quad::load(simd, &g[l.clone()]) - shift);
            let most = Quad::load(simd, &capacity[l.clone()]);
            most.min(made).store(&mut g[l.clone()]);
            let sold = zero.max(Quad::load(simd, &s[l.clone()]) + by);
            sold.store(&mut s[l]);
        },
    );
    multiplier
}

/// The μ that balances g and s if the same coordinates clip as at `multiplier`.
#[inline(always)]
fn newton_step<S: Simd>(
    simd: S,
    g: &[f64],
    s: &[f64],
    slopes: Option<&[f64]>,
    capacity: &[f64],
    multiplier: f64,
) -> f64 {
    let zero = Quad::splat(simd, 0.0);
    let by = Quad::splat(simd, multiplier);
    // On this piece, Σg − Σs is `excess` − `slope`·μ.
    let mut excess = zero;
    let mut slope = zero;
    quads(
        g.len(),
        #[inline(always)]
        |l| {
            let made = Quad::load(simd, &g[l.clone()]);
            let sold = Quad::load(simd, &s[l.clone()]);
            let most = Quad::load(simd, &capacity[l.clone()]);
            let one = Quad::load(simd, &[1.0; 4][..l.len()]);
            let falls = match slopes {
                Some(slopes) => Quad::load(simd, &slopes[l]),
                None => one,
            };
            // Each mask keeps a term where that coordinate is not clipped, and makes it 0
            // elsewhere.
            let level = made - falls * by;
            let where_producing =
                |term: Quad<S>| term.where_less(zero, level).where_less(level, most);
            let where_selling = |term: Quad<S>| term.where_less(zero, sold + by);
            let at_capacity = most - most.where_less(level, most);
            excess = excess + (where_producing(made) + at_capacity - where_selling(sold));
            slope = slope + (where_producing(falls) + where_selling(one));
        },
    );
    let excess = excess.sum();
    let slope = slope.sum();
    if excess == 0.0 && slope == 0.0 {
        multiplier
    } else {
        excess / slope
    }
}

/// For when Newton's method cycles or meets a flat piece. Sales enter the balance negated.
#[inline(never)]
fn search(g: &[f64], s: &[f64], slopes: Option<&[f64]>, capacity: &[f64], guess: f64) -> f64 {
    let production = (0..g.len()).map(|l| Term {
        centre: g[l],
        slope: slopes.map_or(1.0, |slopes| slopes[l]),
        lower: 0.0,
        upper: capacity[l],
    });
    let sales = s.iter().map(|&sales| Term {
        centre: -sales,
        slope: 1.0,
        lower: f64::NEG_INFINITY,
        upper: 0.0,
    });
    knapsack(production.chain(sales), 0.0, guess)
}
