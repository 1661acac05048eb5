//! Iterates the augmented system of the paper's section 4 in matrix form, and compares its actions
//! with the run's.
//!
//! The system turns delays into extra nodes, so that each update k is one product with a matrix
//! Ã(k):
//!
//! ```text
//! W̃ = Ã(k) Ṽ                        the masses are mixed
//! ỹ ← Ã(k) ỹ                        and so are the weights
//! zᵢ = wᵢ / yᵢ                      player i, who updates, estimates the mean
//! xᵢ ← Π[xᵢ − α Fᵢ(xᵢ, zᵢ)]         it takes a projected step α along its gradient Fᵢ
//! Ṽ = W̃ + ΔX                        and adds the change of its action to its mass
//! ```
//!
//! With n players, node u·n + i is player i's u-th virtual node, and u = 0 is the player itself.
//! Mass moves down one virtual node at each step. Step k first splits the mass of whoever updated
//! last. A share that update k + u reads enters its receiver's chain at depth u. One more node, the
//! sink, absorbs what is lost, so that the columns of Ã(k) sum to 1 then too.

use std::collections::HashMap;
use std::ops::Range;

use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::{MatrixForm, PushSumOptions, Step, StepRule};

use super::{Broadcast, Check, Finding, Worst};
use crate::plan::Setup;
use crate::simulate::Update;

const NAME: &str = "augmented system";
pub const NO_FORM: &str = "the variant is not push-sum with a projected gradient step";
/// Only a prefix of the run is checked, as each step costs a product with a large matrix.
const MOST_UPDATES: usize = 5000;
/// The prefix shrinks until the matrix products take about this many multiplications.
const MOST_WORK: f64 = 1e9;

/// Σ ρ(t) over these counts t. It is written out again here, so as not to rely on the variants' own
/// sum.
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
    /// For a broadcast and a receiver: the step at which that share is added.
    used_at: HashMap<(Broadcast, usize), usize>,
    /// The length of the prefix.
    steps: usize,
    /// The number of virtual nodes for each player: the paper's b.
    depth: usize,
}

/// An entry of Ã(k).
struct Entry {
    row: usize,
    column: usize,
    value: f64,
}

/// The state of the augmented system.
struct System {
    /// A row of `width` numbers for each node: its mass, and then its weight.
    rows: Vec<f64>,
    width: usize,
    actions: Vec<Vec<f64>>,
    /// For each player, the counter l that each of its broadcasts carried.
    counters: Vec<Vec<u64>>,
}

impl System {
    fn weight(&self, node: usize) -> f64 {
        self.rows[(node + 1) * self.width - 1]
    }

    /// Multiplies the rows by a matrix. Returns how far its columns are from summing to 1.
    fn mix(&mut self, matrix: &[Entry]) -> f64 {
        let width = self.width;
        let mut mixed = vec![0.0; self.rows.len()];
        let mut column_sums = vec![0.0; self.rows.len() / width];
        for &Entry { row, column, value } in matrix {
            column_sums[column] += value;
            for l in 0..width {
                mixed[row * width + l] += value * self.rows[column * width + l];
            }
        }
        self.rows = mixed;
        column_sums
            .iter()
            .map(|sum| (sum - 1.0).abs())
            .fold(0.0, f64::max)
    }

    /// Advances the player's counter, and returns the step α that the variant's rule gives.
    fn step_size(&mut self, form: &MatrixForm, update: &Update) -> f64 {
        let history = &self.counters[update.player];
        let own = history[history.len() - 1];
        let count = history.len() as u64 - 1;
        let newest = update
            .read
            .iter()
            .filter_map(|&(sender, number)| self.counters[sender].get(number as usize).copied())
            .fold(own, u64::max);
        self.counters[update.player].push(newest + 1);
        match form.rule {
            StepRule::CatchUp => rho(&form.step, own..newest + 1),
            StepRule::OwnCount => rho(&form.step, count..count + 1),
            StepRule::Weighted => rho(&form.step, count..count + 1) * self.weight(update.player),
            _ => update.step,
        }
    }
}

/// How the system goes on after each step.
#[derive(Clone, Copy, PartialEq)]
enum Iteration {
    /// From its own actions.
    Free,
    /// From the run's actions, so that a chaotic run cannot amplify rounding.
    Anchored,
}

/// The largest errors of an iteration.
#[derive(Default)]
struct Errors {
    action: Worst,
    column_sum: f64,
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

    /// The routes of the first `steps` updates. `robust` says that messages carry running sums.
    fn routes(&self, steps: usize, robust: bool) -> Routes {
        let graph = &self.setup.graph;
        let n = graph.players();
        let mut used_at = HashMap::new();
        // For each link, the first broadcast whose share has not been used.
        let mut next_unused = HashMap::new();
        for (k, update) in self.events[n..n + steps].iter().enumerate() {
            for &(sender, number) in &update.read {
                let unused = next_unused.entry((sender, update.player)).or_insert(0);
                // A running sum brings with it all earlier shares that are still missing.
                let first = if robust { *unused } else { number };
                for share in first..=number {
                    used_at.insert(((sender, share), update.player), k);
                }
                *unused = (number + 1).max(*unused);
            }
        }

        let mut depth = 0;
        for (index, event) in self.events[..n + steps].iter().enumerate() {
            let split_at = (index + 1).saturating_sub(n);
            for (&receiver, arrival) in graph.receivers(event.player).iter().zip(&event.arrivals) {
                if robust || arrival.is_finite() {
                    // What is unread at the end of the prefix arrives just after it.
                    let used = *used_at
                        .entry(((event.player, event.number), receiver as usize))
                        .or_insert(steps);
                    depth = depth.max(used.saturating_sub(split_at));
                }
            }
        }
        Routes {
            used_at,
            steps,
            depth,
        }
    }

    /// The routes of the longest prefix that can be checked within [`MOST_WORK`].
    fn affordable_routes(&self, robust: bool) -> Routes {
        let n = self.setup.graph.players();
        let work_per_node = self.setup.instance.aggregate_size() + 4;
        let mut routes = self.routes(self.events.len() - n, robust);
        while routes.steps > 1
            && (routes.steps * (routes.depth + 1) * n * work_per_node) as f64 > MOST_WORK
        {
            routes = self.routes(routes.steps * 2 / 3, robust);
        }
        routes
    }

    /// Ã(k).
    fn matrix(
        &self,
        k: usize,
        routes: &Routes,
        system: &System,
        options: &PushSumOptions,
    ) -> Vec<Entry> {
        let graph = &self.setup.graph;
        let n = graph.players();
        let sink = n * (routes.depth + 1);
        // The players and the sink keep their mass, and each virtual node passes its own down the
        // chain.
        let mut entries = Vec::new();
        for column in 0..=sink {
            let row = if (n..sink).contains(&column) {
                column - n
            } else {
                column
            };
            entries.push(Entry {
                row,
                column,
                value: 1.0,
            });
        }

        let senders = if k == 0 {
            &self.events[..n]
        } else {
            &self.events[n + k - 1..n + k]
        };
        for update in senders {
            let sender = update.player;
            let receivers: Vec<usize> = graph
                .receivers(sender)
                .iter()
                .zip(&update.arrivals)
                .filter(|(_, arrival)| options.robust || !arrival.is_nan())
                .map(|(&receiver, _)| receiver as usize)
                .collect();
            let share = 1.0 / (receivers.len() + 1) as f64;
            let gives_away =
                options.weight_floor == 0.0 || system.weight(sender) * share > options.weight_floor;
            if !gives_away {
                continue;
            }
            entries[sender].value = share;
            for receiver in receivers {
                let row = match routes.used_at.get(&((sender, update.number), receiver)) {
                    Some(used) => used.saturating_sub(k) * n + receiver,
                    None => sink,
                };
                entries.push(Entry {
                    row,
                    column: sender,
                    value: share,
                });
            }
        }
        entries
    }

    /// Each player starts with its contribution as its mass, and with the weight 1. The other nodes
    /// are empty.
    fn initial_system(&self, routes: &Routes) -> System {
        let instance = &self.setup.instance;
        let n = self.setup.graph.players();
        let width = instance.aggregate_size() + 1;
        let actions: Vec<Vec<f64>> = self.events[..n]
            .iter()
            .map(|opening| opening.x.clone())
            .collect();
        let mut rows = Vec::new();
        for (player, x) in actions.iter().enumerate() {
            rows.extend(instance.contribution(player, x));
            rows.push(1.0);
        }
        let nodes = n * (routes.depth + 1) + 1;
        rows.resize(nodes * width, 0.0);
        System {
            rows,
            width,
            actions,
            counters: vec![vec![0]; n],
        }
    }

    fn iterate(&self, form: &MatrixForm, routes: &Routes, iteration: Iteration) -> Errors {
        let played = super::played(self.setup, self.run);
        let game = played.game();
        let n = self.setup.graph.players();
        let mut system = self.initial_system(routes);
        let mut errors = Errors::default();
        for (k, update) in self.events[n..n + routes.steps].iter().enumerate() {
            let matrix = self.matrix(k, routes, &system, &form.options);
            errors.column_sum = errors.column_sum.max(system.mix(&matrix));

            let i = update.player;
            let alpha = system.step_size(form, update);
            let weight = system.weight(i);
            let mass = &mut system.rows[i * system.width..][..system.width - 1];
            let x = &mut system.actions[i];
            let estimate: Vec<f64> = mass.iter().map(|mass| mass / weight).collect();
            let mut gradient = x.clone();
            played.set_time(self.setup.model_time(update.start));
            game.gradient(i, x, &estimate, &mut gradient);
            let mut next: Vec<f64> = x
                .iter()
                .zip(gradient)
                .map(|(x, slope)| x - alpha * slope)
                .collect();

            let scale = match iteration {
                Iteration::Free => magnitude(&update.x).max(1.0),
                // Running sums carry a weight only to about 1e-16 of their size, which a tiny
                // weight feels.
                Iteration::Anchored if form.options.robust => {
                    magnitude(&next).max(1.0) * (1e-3 / weight).max(1.0)
                }
                Iteration::Anchored => magnitude(&next).max(1.0),
            };
            game.project(i, &mut next);
            errors
                .action
                .note(distance(&next, &update.x) / scale, update);
            if iteration == Iteration::Anchored {
                next.clone_from(&update.x);
            }

            let new = self.setup.instance.contribution(i, &next);
            let old = self.setup.instance.contribution(i, x);
            for (l, mass) in mass.iter_mut().enumerate() {
                *mass += new[l] - old[l];
            }
            *x = next;
        }
        errors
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
        if form.options.is_compressed() {
            return vec![Finding::skipped(
                NAME,
                "rounded shares are not those of the paper's matrices",
            )];
        }
        let routes = self.affordable_routes(form.options.robust);
        let Errors {
            action: mut worst,
            column_sum: column_error,
        } = self.iterate(&form, &routes, Iteration::Free);
        let mut remark = String::new();
        if !worst.passed() {
            let stepwise = self.iterate(&form, &routes, Iteration::Anchored).action;
            if stepwise.passed() {
                remark = format!(
                    " step by step (iterated freely, this run amplifies rounding to {:.1e})",
                    worst.error
                );
                worst = stepwise;
            }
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
