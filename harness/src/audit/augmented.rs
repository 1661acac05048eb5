//! The augmented system of section 4, iterated in matrix form:
//! W̃ = Ã(k) Ṽ,  ỹ = Ã(k) ỹ,  z_i = w_i / y_i,  x_i ← Π[x_i − α F_i(x_i, z_i)],  Ṽ = W̃ + ΔX.
//!
//! Node u·n + i is player i's u-th virtual node, and u = 0 the player itself. Step k first splits
//! the mass of whoever updated last; a share that update k + u reads enters its receiver's chain at
//! depth u. One more node absorbs what is lost, so that the columns sum to 1 then too.

use std::collections::HashMap;
use std::ops::Range;

use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::{Game, MatrixForm, PushSumOptions, Step, StepRule};

use super::{Check, Finding, Worst};
use crate::plan::Setup;
use crate::simulate::Update;

const NAME: &str = "augmented system";
pub const NO_FORM: &str = "the variant is not push-sum with a projected gradient step";
const MOST_UPDATES: usize = 5000;
/// The prefix shrinks until the matrix products take about this many multiplications.
const MOST_WORK: f64 = 1e9;

pub fn rho(step: &Step, counts: Range<u64>) -> f64 {
    if step.power == 0.0 {
        return step.initial * (counts.end - counts.start) as f64;
    }
    counts
        .map(|t| step.initial * libm::pow(1.0 + t as f64 / step.scale, -step.power))
        .sum()
}

pub struct Augmented<'a> {
    setup: &'a Setup,
    run: u64,
    /// The n openings, then a prefix of the updates.
    events: Vec<Update>,
    updates: usize,
}

/// When the shares of a prefix are used.
struct Routes {
    /// For a sender, its broadcast's number and a receiver: the step at which the share is added.
    used_at: HashMap<(usize, u64, usize), usize>,
    steps: usize,
    /// The paper's b.
    depth: usize,
}

impl<'a> Augmented<'a> {
    pub fn new(setup: &'a Setup, run: u64) -> Self {
        Self {
            setup,
            run,
            events: Vec::new(),
            updates: 0,
        }
    }

    fn routes(&self, steps: usize, robust: bool) -> Routes {
        let (graph, n) = (&self.setup.graph, self.setup.graph.players());
        let (mut used_at, mut next_unused) = (HashMap::new(), HashMap::new());
        for (k, update) in self.events[n..n + steps].iter().enumerate() {
            for &(sender, number) in &update.read {
                // A running sum brings with it all earlier shares that are still missing.
                let first = next_unused.entry((sender, update.player)).or_insert(0);
                used_at.extend(
                    (if robust { *first } else { number }..=number)
                        .map(|number| ((sender, number, update.player), k)),
                );
                *first = (number + 1).max(*first);
            }
        }
        let mut depth = 0;
        for (index, event) in self.events[..n + steps].iter().enumerate() {
            for (&receiver, arrival) in graph.receivers(event.player).iter().zip(&event.arrivals) {
                // What is unread at the end of the prefix arrives just after it.
                if robust || arrival.is_finite() {
                    let used = *used_at
                        .entry((event.player, event.number, receiver as usize))
                        .or_insert(steps);
                    depth = depth.max(used.saturating_sub((index + 1).saturating_sub(n)));
                }
            }
        }
        Routes {
            used_at,
            steps,
            depth,
        }
    }

    /// Ã(k) as (row, column, value).
    fn matrix(
        &self,
        k: usize,
        routes: &Routes,
        weight: impl Fn(usize) -> f64,
        options: &PushSumOptions,
    ) -> Vec<(usize, usize, f64)> {
        let (graph, n) = (&self.setup.graph, self.setup.graph.players());
        let sink = n * (routes.depth + 1);
        let senders = if k == 0 {
            &self.events[..n]
        } else {
            &self.events[n + k - 1..n + k]
        };
        let mut entries: Vec<_> = (0..n)
            .map(|i| (i, i, 1.0))
            .chain((n..sink).map(|j| (j - n, j, 1.0)))
            .chain([(sink, sink, 1.0)])
            .collect();
        for &Update {
            player: j,
            number,
            ref arrivals,
            ..
        } in senders
        {
            let receivers = || {
                graph
                    .receivers(j)
                    .iter()
                    .zip(arrivals)
                    .filter(|(_, arrival)| options.robust || !arrival.is_nan())
            };
            let share = 1.0 / (receivers().count() + 1) as f64;
            if options.weight_floor == 0.0 || weight(j) * share > options.weight_floor {
                entries[j].2 = share;
                for (&i, _) in receivers() {
                    let used = routes.used_at.get(&(j, number, i as usize));
                    entries.push((
                        used.map_or(sink, |used| used.saturating_sub(k) * n + i as usize),
                        j,
                        share,
                    ));
                }
            }
        }
        entries
    }

    /// The largest errors in an action and in a column's sum. If `anchored`, each step starts from
    /// the run's own actions, so that a chaotic run cannot amplify rounding.
    fn iterate(&self, form: &MatrixForm, routes: &Routes, anchored: bool) -> (Worst, f64) {
        let (noisy, n) = (
            super::noisy(self.setup, self.run),
            self.setup.graph.players(),
        );
        let game = noisy
            .as_ref()
            .map_or(self.setup.instance.game(), |noisy| noisy as &dyn Game);
        let (instance, nodes) = (&self.setup.instance, n * (routes.depth + 1) + 1);
        // A row is [v…, y].
        let width = instance.aggregate_size() + 1;
        let mut x: Vec<Vec<f64>> = self.events[..n]
            .iter()
            .map(|opening| opening.x.clone())
            .collect();
        let mut v: Vec<f64> = x
            .iter()
            .enumerate()
            .flat_map(|(i, x)| instance.contribution(i, x).into_iter().chain([1.0]))
            .collect();
        v.resize(nodes * width, 0.0);
        let mut counters = vec![vec![0_u64]; n];
        let (mut worst, mut column_error) = (Worst::default(), 0.0_f64);
        for (k, update) in self.events[n..n + routes.steps].iter().enumerate() {
            let (mut w, mut column_sums) = (vec![0.0; nodes * width], vec![0.0; nodes]);
            for (row, column, value) in
                self.matrix(k, routes, |j| v[(j + 1) * width - 1], &form.options)
            {
                column_sums[column] += value;
                w[row * width..][..width]
                    .iter_mut()
                    .zip(&v[column * width..])
                    .for_each(|(w, v)| *w += value * v);
            }
            column_error = column_sums
                .iter()
                .map(|sum| (sum - 1.0).abs())
                .fold(column_error, f64::max);

            let i = update.player;
            let (mass, y) = w[i * width..][..width].split_at_mut(width - 1);
            let (own, count) = (
                counters[i][counters[i].len() - 1],
                counters[i].len() as u64 - 1,
            );
            let newest = update
                .read
                .iter()
                .filter_map(|&(j, number)| counters[j].get(number as usize).copied())
                .fold(own, u64::max);
            counters[i].push(newest + 1);
            let alpha = match form.rule {
                StepRule::CatchUp => rho(&form.step, own..newest + 1),
                StepRule::OwnCount => rho(&form.step, count..count + 1),
                StepRule::Weighted => rho(&form.step, count..count + 1) * y[0],
                _ => update.step,
            };
            // Running sums carry a weight only to about 1e-16 of their size, which a tiny weight
            // feels.
            let resolution = if anchored && form.options.robust {
                (1e-3 / y[0]).max(1.0)
            } else {
                1.0
            };
            let mut next = x[i].clone();
            game.gradient(
                i,
                &x[i],
                &mass.iter().map(|w| w / y[0]).collect::<Vec<_>>(),
                &mut next,
            );
            next.iter_mut()
                .zip(&x[i])
                .for_each(|(next, x)| *next = x - alpha * *next);
            let scale = if anchored {
                magnitude(&next)
            } else {
                magnitude(&update.x)
            }
            .max(1.0)
                * resolution;
            game.project(i, &mut next);
            worst.note(distance(&next, &update.x) / scale, update);
            let next = if anchored { update.x.clone() } else { next };
            let [new, old] = [&next, &x[i]].map(|x| instance.contribution(i, x));
            mass.iter_mut()
                .enumerate()
                .for_each(|(l, w)| *w += new[l] - old[l]);
            (x[i], v) = (next, w);
        }
        (worst, column_error)
    }
}

impl Check for Augmented<'_> {
    fn see(&mut self, update: &Update) {
        self.updates += usize::from(update.number > 0);
        if self.updates <= MOST_UPDATES {
            self.events.push(update.clone());
        }
    }

    fn findings(&self) -> Vec<Finding> {
        let Some(form) = self.setup.algorithm.matrix_form() else {
            return vec![Finding::skipped(NAME, NO_FORM)];
        };
        let (n, width) = (
            self.setup.graph.players(),
            self.setup.instance.aggregate_size() + 4,
        );
        let mut routes = self.routes(self.events.len() - n, form.options.robust);
        while routes.steps > 1 && (routes.steps * (routes.depth + 1) * n * width) as f64 > MOST_WORK
        {
            routes = self.routes(routes.steps * 2 / 3, form.options.robust);
        }
        let (mut worst, column_error) = self.iterate(&form, &routes, false);
        let mut remark = String::new();
        if !worst.passed()
            && let (stepwise, _) = self.iterate(&form, &routes, true)
            && stepwise.passed()
        {
            remark = format!(
                " step by step (iterated freely, this run amplifies rounding to {:.1e})",
                worst.error
            );
            worst = stepwise;
        }
        let extent = match routes.steps {
            steps if steps < self.updates => {
                format!("a prefix, the first {steps} of {} updates", self.updates)
            }
            steps => format!("all {steps} updates"),
        };
        let matrix = format!(
            "Ã(k) has {} virtual nodes for each player, and its columns sum to 1 within \
             {column_error:.1e}",
            routes.depth
        );
        vec![Finding::new(
            NAME,
            worst.passed() && column_error <= super::TOLERANCE,
            format!("the actions match to {worst}{remark} on {extent}; {matrix}"),
        )]
    }
}
