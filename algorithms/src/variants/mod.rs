//! The built-in variants, a file or a folder each. Start with `aggressive`, which is the paper's
//! Algorithm 1.
//!
//! Their rules share these symbols:
//!
//! | symbol | meaning |
//! | --- | --- |
//! | n | the number of players |
//! | x, Δx | the player's action, and the change in its contribution in this update |
//! | z | its estimate of the mean contribution |
//! | F(x, z) | the gradient of its cost in its own action |
//! | Π | the projection onto its action set |
//! | ρ(t), α | the sequence of steps that the user chose, and the step that is taken |
//! | w, y | the mass and the weight of push-sum, whose ratio is z |
//! | A, λ | its weights in the shared constraints, and their multipliers |

mod aggressive;
mod average;
mod consensus;
mod gossip;
mod gradient_play;
mod leader_following;
mod newton;
mod non_adaptive;
mod pcpa;
mod primal_dual;
mod response;
mod splitting;
mod synchronous;
mod weighted;

/// Adds the variants in the order that `asynag list` shows. The first is the default.
pub fn register(registry: &mut crate::Registry) {
    registry.variant::<aggressive::Aggressive>();
    registry.variant::<non_adaptive::NonAdaptive>();
    registry.variant::<synchronous::Synchronous>();
    registry.variant::<pcpa::Pcpa>();
    registry.variant::<average::Average>();
    registry.variant::<weighted::Weighted>();
    registry.variant::<response::Response>();
    registry.variant::<primal_dual::PrimalDual>();
    registry.variant::<consensus::Consensus>();
    registry.variant::<newton::Newton>();
    registry.variant::<gossip::Gossip>();
    registry.variant::<gradient_play::GradientPlay>();
    registry.variant::<splitting::Splitting>();
    registry.variant::<leader_following::LeaderFollowing>();
}
