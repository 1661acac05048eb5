//! A mean to which a player has a response, for the variant `newton` to retreat to.

use crate::Player;

/// A new refuge is sought among actions from 10⁻⁹ to 10⁹.
const DECADES: usize = 9;

pub struct Refuge {
    mean: Vec<f64>,
    /// How often the refuge itself has had no response.
    failures: usize,
}

impl Refuge {
    /// The player's own contribution at its start.
    pub fn new(me: &Player) -> Self {
        Self {
            mean: me.tracked().to_vec(),
            failures: 0,
        }
    }

    /// Moves the mean in `p` toward the refuge, so that the share `kept` of the distance is left.
    pub fn attract(&self, p: &mut [f64], kept: f64) {
        for (entry, refuge) in p.iter_mut().zip(&self.mean) {
            *entry = refuge + kept * (*entry - refuge);
        }
    }

    /// Moves to the mean in `p`, which had a response. A cost often has a pole at a total of 0, so
    /// each entry stays on the side that it is on.
    pub fn follow(&mut self, p: &[f64]) {
        for (refuge, &entry) in self.mean.iter_mut().zip(p) {
            if *refuge == 0.0 || *refuge * entry > 0.0 {
                *refuge = entry;
            }
        }
    }

    /// The cost is undefined at the refuge too, as at a start of 0 in a contest. Tries the
    /// contribution of an action on the next of the scales 1, 0.1, 10, 0.01, and so on.
    pub fn move_on(&mut self, me: &Player) {
        let turn = self.failures % (2 * DECADES + 1);
        let decades = turn.div_ceil(2) as f64;
        let exponent = if turn.is_multiple_of(2) {
            decades
        } else {
            -decades
        };
        let mut action = vec![libm::exp10(exponent); me.action().len()];
        me.game().project(me.id(), &mut action);
        me.game().contribute(me.id(), &action, &mut self.mean);
        self.failures += 1;
    }
}
