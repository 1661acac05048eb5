//! Aggregative games, their equilibria, and distributed algorithms that seek them.
//!
//! Nothing here touches a file, a clock or a thread. A [`Variant`] is one player's state machine; a
//! driver (the simulator or MPI, both in the `asynag` crate) decides when it runs and what it
//! reads.

mod changes;
pub mod equilibrium;
mod games;
mod graph;
pub mod numeric;
mod parts;
mod player;
mod plug_in;
pub mod random;
mod registry;
pub mod settings;
mod variants;

pub use games::{BoxSets, Constraint, Facts, Game, GameKeys, Instance, Table};
pub use graph::Graph;
pub use parts::{PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Step, Steps};
pub use player::{About, Analysis, Mail, MatrixForm, Message, Move, Player, StepRule, Variant};
pub use registry::Registry;

/// What a driver needs to run variants. It serves the `asynag` crate and is not a stable interface.
#[doc(hidden)]
pub mod driver {
    pub use crate::changes::Changes;
    pub use crate::games::{MAX_PLAYERS, Noisy, iterate_response};
    pub use crate::player::{Algorithm, Population, Savings, Turn, UpdateReport, World};
    pub use crate::plug_in::{Host, PlugIn};
}

/// Everything that the file of a variant or a game imports.
pub mod prelude {
    pub use crate::settings::{Choice, Count, Flag, Keys, Number, Problem, Trouble, json};
    pub use crate::{
        About, Analysis, BoxSets, Facts, Game, GameKeys, Mail, MatrixForm, Move, Player,
        PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Registry, Step, StepRule, Steps,
        Table, Variant,
    };
}
