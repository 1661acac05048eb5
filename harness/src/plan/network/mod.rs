//! From a `network:` section to its links and their weights.
//!
//! | file | does |
//! | --- | --- |
//! | `generated`, `listed`, `switching` | make the links of each kind of network |
//! | `built` | makes each network of a plan once |
//! | `size` | says how many players a generated network has, if it decides that |
//! | `weights`, `given_weights` | work out the matrix by which a variant mixes |
//! | `adjacency` | makes a game's table of a network |

pub mod adjacency;
pub mod built;
mod generated;
mod given_weights;
mod listed;
pub mod size;
mod switching;
pub mod weights;
