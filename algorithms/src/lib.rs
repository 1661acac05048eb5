//! Aggregative games, their equilibria, and distributed algorithms that seek them.
//!
//! Each player of a [`Game`] chooses an action, and has a cost that also depends on the mean of all
//! actions. No player sees that mean. Each must estimate it from the messages of its neighbours in
//! a [`Graph`].
//!
//! A [`Variant`] is one algorithm for that, written as one player's state machine. It reads its
//! [`Mail`], changes its action through its [`Player`], and writes one broadcast. Parts such as
//! [`PushSum`] do what many variants need.
//!
//! Nothing here touches a file, a clock or a thread. A driver decides when a player updates, and
//! what it reads. The simulator and MPI are the two drivers, and both are in the crate `asynag`.

mod clock;
pub mod equilibrium;
mod formula;
mod games;
mod measure;
mod network;
pub mod numeric;
mod parts;
mod player;
mod plug_in;
mod population;
pub mod random;
mod registry;
mod regret;
pub mod settings;
mod variant;
mod variants;

pub use crate::network::graph::Graph;
pub use crate::network::weights::Mixing;
pub use games::{BoxSets, Constraint, Facts, Game, GameKeys, Instance};
pub use numeric::table::Table;
pub use parts::{PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Step, Steps};
pub use player::{About, Mail, Message, Move, Player};
pub use registry::Registry;
pub use variant::{Analysis, MatrixForm, StepRule, Variant};

/// What a driver needs to run variants. It serves the `asynag` crate and is not a stable interface.
#[doc(hidden)]
pub mod driver {
    pub use crate::clock::Clock;
    pub use crate::games::{
        Adjacency, MAX_PLAYERS, Played, Surroundings, add_own_effect, iterate_response,
    };
    pub use crate::measure::{Definition, Measure, SHIPPED_MEASURES, Snapshot};
    pub use crate::network::changes::Changes;
    pub use crate::network::weights::Weights;
    pub use crate::player::World;
    pub use crate::plug_in::{Answer, Code, Host, PlugIn, Trust, in_host};
    pub use crate::population::{
        Algorithm, PerBroadcast, Population, Reads, Savings, Sizes, Turn, UpdateReport,
    };
    pub use crate::regret::Regrets;
}

/// Everything that the file of a variant or a game imports.
pub mod prelude {
    pub use crate::settings::{Choice, Count, Flag, Keys, Number, Problem, Trouble, json};
    pub use crate::{
        About, Analysis, BoxSets, Facts, Game, GameKeys, Mail, MatrixForm, Mixing, Move, Player,
        PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Registry, Step, StepRule, Steps,
        Table, Variant,
    };
}
