//! Leader-following consensus in continuous time, after Ye and Hu (arXiv 1602.00771). We have the
//! rule from public code, and not from the paper's text.
//!
//! y_ij is player i's estimate of the action x_j, and starts at 0. a_ij is the weight of the link
//! between i and j, and is 0 if they are not neighbours.
//!
//! ```text
//! dx_i/dt  = −step · F_i(y_i)
//! dy_ij/dt = −gain · [ Σ_k a_ik (y_ij − y_kj) + a_ij (y_ij − x_j) ]
//! ```
//!
//! The gradient is taken wholly at the estimates: it uses y_ii, and not x_i. A round is one forward
//! Euler step. We project x_i onto its set after each, which changes nothing without bounds.

use super::splitting::add_difference;
use crate::numeric::subtract_multiple;
use crate::prelude::*;

const SOURCE: &str = r"@misc{ye2016distributed,
  author        = {Ye, Maojiao and Hu, Guoqiang},
  title         = {Distributed {Nash} Equilibrium Seeking by a Consensus Based Approach},
  year          = {2016},
  howpublished  = {arXiv:1602.00771},
  eprint        = {1602.00771},
  archivePrefix = {arXiv}
}";

pub struct Params {
    step: f64,
    gain: f64,
}

pub struct LeaderFollowing {
    /// y_i.
    estimates: Vec<f64>,
    /// The mean contribution according to y_i.
    mean: Vec<f64>,
    /// The bracket in dy_i/dt.
    disagreement: Vec<f64>,
    gradient: Vec<f64>,
}

impl LeaderFollowing {
    /// A message is y_i, followed by x_i.
    fn write(&self, me: &Player, message: &mut [f64]) {
        let (estimates, action) = message.split_at_mut(self.estimates.len());
        estimates.copy_from_slice(&self.estimates);
        action.copy_from_slice(me.action());
    }

    fn measure_disagreement(&mut self, me: &Player, mail: &Mail) {
        self.disagreement.fill(0.0);
        for message in mail.messages() {
            let weight = me.weight(message.sender).unwrap_or(1.0);
            let (estimates, action) = message.fields.split_at(self.estimates.len());
            add_difference(&mut self.disagreement, weight, &self.estimates, estimates);
            let sender = message.sender * action.len()..(message.sender + 1) * action.len();
            add_difference(
                &mut self.disagreement[sender.clone()],
                weight,
                &self.estimates[sender],
                action,
            );
        }
        // A player learns its own action through its neighbours. A lone one has only itself.
        if me.players() == 1 {
            add_difference(&mut self.disagreement, 1.0, &self.estimates, me.action());
        }
    }
}

impl Variant for LeaderFollowing {
    const ABOUT: About = About::new(
        "leader-following",
        "Gradient play on estimates that follow all actions, in continuous time, after Ye and Hu.",
    )
    .in_continuous_time()
    .on_undirected_networks()
    .mixing_by(Mixing::Symmetric)
    .by_default("ones")
    .citing(SOURCE);
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        let params = Params {
            step: keys.get(
                "step",
                Number::Positive,
                0.005,
                "How fast the actions follow the gradient.",
            ),
            gain: keys.get(
                "gain",
                Number::Positive,
                1,
                "How fast the estimates follow the actions.",
            ),
        };
        keys.advise(
            Trouble::Divergence,
            "lower `algorithm.step`, or `timing.dt`",
        );
        params
    }

    fn start(_: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        let estimates = vec![0.0; me.players() * me.action().len()];
        opening.resize(estimates.len() + me.action().len(), 0.0);
        let player = Self {
            mean: me.mean_of(&estimates),
            disagreement: estimates.clone(),
            gradient: me.action().to_vec(),
            estimates,
        };
        player.write(me, opening);
        player
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        // Both derivatives are taken before anything moves.
        self.measure_disagreement(me, mail);
        self.mean = me.mean_of(&self.estimates);
        let own_estimate = &self.estimates[me.place()];
        me.game()
            .gradient(me.id(), own_estimate, &self.mean, &mut self.gradient);

        let alpha = me.dt() * params.step;
        subtract_multiple(me.action_mut(), alpha, &self.gradient);
        me.game().project(me.id(), me.action_mut());
        subtract_multiple(
            &mut self.estimates,
            me.dt() * params.gain,
            &self.disagreement,
        );
        self.write(me, mail.broadcast());
        Move::by(alpha)
    }

    fn estimate(&self) -> &[f64] {
        &self.mean
    }
}
