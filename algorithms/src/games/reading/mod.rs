//! From a `game:` section to the numbers of a game.
//!
//! A game asks for its `keys`. Most are a `parameter`, which `arrangement` puts in the players' order.
//! `wanted` is the key `equilibrium`.

mod arrangement;
pub mod keys;
pub mod parameter;
pub mod wanted;
