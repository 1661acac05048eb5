//! A measure: a number that a formula makes of all players' actions, such as their distance to the
//! equilibrium.

mod blocks;
mod names;

use crate::Instance;
use crate::formula::expand::CheckMemory;
use crate::formula::program::{Inputs, Point, Program};
use blocks::Block;
use names::Expanded;

/// The field's usual measures, each with its formula.
pub const SHIPPED_MEASURES: [(&str, &str); 4] = [
    ("distance", "norm(x - x_star)"),
    (
        "relative_distance",
        "norm(x - x_star) / norm(x_start - x_star)",
    ),
    ("social_cost", "sum(costs)"),
    ("regret", "max(regrets[j] for j in players)"),
];

/// A measure as the user wrote it.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name in tables and plots.
    pub name: String,
    /// The text of its formula.
    pub formula: String,
    /// Whether the formula is one of ours. It then sees none of the user's names.
    pub is_shipped: bool,
}

/// What a measure looks at. Actions come player after player.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    /// The time t.
    pub time: f64,
    /// Each player's regret so far. It may be empty unless a measure reads it.
    pub regrets: &'a [f64],
    /// The actions as they are now.
    pub actions: &'a [f64],
    /// As they should become. Empty if there is no such point.
    pub equilibrium: &'a [f64],
    /// As they were at the start of the run.
    pub start: &'a [f64],
}

/// A measure that is ready for one game.
pub struct Measure {
    program: Program,
    /// The blocks that it reads.
    blocks: Vec<Block>,
    /// What is valid in its formula, but may not be what was meant.
    pub doubts: Vec<String>,
    /// The memory that it took to make, besides what it holds.
    pub making_bytes: usize,
}

/// While a program is made, each term has its place, and is listed among those of its kind.
const BYTES_TO_PLACE_A_TERM: usize = 32;

impl Measure {
    /// Its formula may name the `earlier` measures. An error shows where the mistake is.
    pub fn new(
        definition: &Definition,
        earlier: &[Definition],
        instance: &Instance,
        has_equilibrium: bool,
        check_memory: CheckMemory,
    ) -> Result<Self, String> {
        let symbols = instance.symbols();
        let Expanded {
            mut all,
            root,
            doubts,
        } = names::expand(definition, earlier, symbols, check_memory)?;
        all.finish();
        let entries = all.nodes[root].len;
        if entries > 1 {
            return Err(format!(
                "has {entries} entries, but must be one number; put sum(…) or norm(…) around it"
            ));
        }

        let starts = all.given_starts(root);
        let is_read = |block: &Block| {
            let numbers = block.start(symbols)..block.start(symbols) + block.len(symbols);
            starts.iter().any(|start| numbers.contains(start))
        };
        let blocks: Vec<Block> = Block::ALL.into_iter().filter(is_read).collect();
        for &block in &blocks {
            let name = block.name();
            if block.needs_equilibrium() && !has_equilibrium {
                return Err(format!(
                    "needs `{name}`, but the game has `equilibrium: none`; remove one of them"
                ));
            }
            if block.needs_costs() && costs(&instance.at_time(0.0), &instance.start(0, 0)).is_none()
            {
                return Err(format!(
                    "needs `{name}`, but this game has gradients and no costs; measure \
                     something else"
                ));
            }
        }
        let inputs = Inputs {
            players: 1,
            parameters: &[],
            action_len: 0,
            mean_len: 0,
        };
        Ok(Self {
            program: Program::new(&all, root, &inputs),
            blocks,
            doubts,
            making_bytes: all.bytes() + BYTES_TO_PLACE_A_TERM * all.nodes.len(),
        })
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        self.program.bytes()
    }

    /// The memory that a thread needs to evaluate it.
    pub fn working_bytes(&self) -> usize {
        self.program.working_bytes()
    }

    /// Whether a run must sum the players' regrets for it.
    pub fn reads_regrets(&self) -> bool {
        self.blocks.contains(&Block::Regrets)
    }

    /// Whether its formula uses the time.
    pub fn moves(&self) -> bool {
        self.program.moves()
    }

    /// Says why it is not defined at a time.
    pub fn check_time(&self, time: f64) -> Result<(), String> {
        self.program.check_time(time)
    }

    /// Its value. `instance` is the game that it was made for, as that stands at the snapshot's
    /// time.
    pub fn at(&self, instance: &Instance, snapshot: Snapshot) -> f64 {
        let symbols = instance.symbols();
        let mut given = Vec::new();
        for &block in &self.blocks {
            given.resize(block.start(symbols), 0.0);
            match block {
                Block::Actions => given.extend(snapshot.actions),
                Block::Equilibrium => given.extend(snapshot.equilibrium),
                Block::Start => given.extend(snapshot.start),
                Block::Regrets => given.extend(snapshot.regrets),
                Block::Costs => given.extend(costs(instance, snapshot.actions).unwrap_or_default()),
                Block::CostsAtEquilibrium => {
                    given.extend(costs(instance, snapshot.equilibrium).unwrap_or_default())
                }
            }
            given.resize(block.start(symbols) + block.len(symbols), f64::NAN);
        }
        let mut value = [0.0];
        self.program.value(
            0,
            Point {
                time: snapshot.time,
                x: &[],
                mean: &given,
            },
            &mut value,
        );
        value[0]
    }
}

/// Each player's cost, if the game has costs.
fn costs(instance: &Instance, actions: &[f64]) -> Option<Vec<f64>> {
    let game = instance.game();
    let mean = instance.mean(actions);
    actions
        .chunks(game.dimension())
        .enumerate()
        .map(|(player, x)| game.true_cost(player, x, &mean))
        .collect()
}
