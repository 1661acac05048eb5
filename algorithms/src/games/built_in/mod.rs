//! The games that have a name of their own. `balance` is the projection of `cournot`.

mod affine;
mod balance;
mod charging;
mod cournot;
mod oligopoly;
mod quadratic;

pub use affine::Affine;
pub use charging::Charging;
pub use cournot::Cournot;
pub use oligopoly::Oligopoly;
pub use quadratic::Quadratic;
