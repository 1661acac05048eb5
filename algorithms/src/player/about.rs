//! A variant's name, and what it needs from the driver.
//!
//! The harness knows no variant by name. It decides how to schedule one, and which games and
//! networks suit it, from this description alone.

use crate::Mixing;

/// A variant's name and needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct About {
    /// The name in experiment files.
    pub name: &'static str,
    /// One sentence for `list`.
    pub summary: &'static str,
    /// All players update in rounds.
    pub lock_step: bool,
    /// Its rule is a differential equation, of which a round takes one Euler step of
    /// [`Player::dt`](crate::Player::dt).
    pub continuous: bool,
    /// Every link must go both ways.
    pub undirected: bool,
    /// It reads [`Player::true_mean`](crate::Player::true_mean), so it cannot run on real machines.
    pub centralised: bool,
    /// Players meet in pairs, and each reads the other's last broadcast.
    pub pairwise: bool,
    /// It may [stay silent](crate::Mail::stay_silent). That needs lock-step or `wake: free`.
    pub silent: bool,
    /// Every message must reach every neighbour, so links may neither lose nor change.
    pub reliable_links: bool,
    /// It is right only if no message is lost. It still runs with loss, after a warning.
    pub assumes_no_loss: bool,
    /// It meets shared constraints only on a fixed network. It still runs on a changing one, after
    /// a warning.
    pub shares_on_fixed_links: bool,
    /// It differentiates responses, which `game.noise` would ruin.
    pub exact_gradients: bool,
    /// It handles shared constraints.
    pub shared_constraints: bool,
    /// It seeks the mean of the starting points, and its gap is measured to that.
    pub averaging: bool,
    /// It handles shared equalities too.
    pub equalities: bool,
    /// The names of the quantities that it reports.
    pub quantities: &'static [&'static str],
    /// Its moves shrink with its weight, so a small weight does it no harm.
    pub weight_proof: bool,
    /// What it needs of the weights that it [mixes by](crate::Player::weight). Without this,
    /// `network.weights` is refused.
    pub mixing: Option<Mixing>,
    /// A built-in variant works its default weights out by itself, also on a changing network. This
    /// is their name.
    #[doc(hidden)]
    pub own_weights: Option<&'static str>,
    /// Its key `compression` is set.
    #[doc(hidden)]
    pub compressed: bool,
    /// How many vectors as long as a message a player keeps, for the estimate of memory.
    #[doc(hidden)]
    pub vectors_kept: u8,
    /// The BibTeX of its source, which `cite` prints; empty if there is none.
    pub citation: &'static str,
}

impl About {
    /// An asynchronous variant for any strongly connected network.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self {
            name,
            summary,
            lock_step: false,
            continuous: false,
            undirected: false,
            centralised: false,
            shared_constraints: false,
            averaging: false,
            weight_proof: false,
            pairwise: false,
            silent: false,
            reliable_links: false,
            compressed: false,
            assumes_no_loss: false,
            shares_on_fixed_links: false,
            exact_gradients: false,
            equalities: false,
            quantities: &[],
            mixing: None,
            own_weights: None,
            // Push-sum keeps the mass, the estimate and the last contribution.
            vectors_kept: 3,
            citation: "",
        }
    }

    /// Sets [`lock_step`](Self::lock_step).
    pub const fn in_lock_step(self) -> Self {
        Self {
            lock_step: true,
            ..self
        }
    }

    /// Sets [`continuous`](Self::continuous) and [`lock_step`](Self::lock_step).
    pub const fn in_continuous_time(self) -> Self {
        Self {
            continuous: true,
            lock_step: true,
            ..self
        }
    }

    /// Sets [`undirected`](Self::undirected).
    pub const fn on_undirected_networks(self) -> Self {
        Self {
            undirected: true,
            ..self
        }
    }

    /// Sets [`pairwise`](Self::pairwise) and [`undirected`](Self::undirected).
    pub const fn in_pairs(self) -> Self {
        Self {
            pairwise: true,
            undirected: true,
            ..self
        }
    }

    /// Sets [`silent`](Self::silent).
    pub const fn sometimes_silent(self) -> Self {
        Self {
            silent: true,
            ..self
        }
    }

    /// Sets [`reliable_links`](Self::reliable_links).
    pub const fn on_reliable_links(self) -> Self {
        Self {
            reliable_links: true,
            ..self
        }
    }

    /// Sets [`assumes_no_loss`](Self::assumes_no_loss).
    pub const fn assuming_no_loss(self) -> Self {
        Self {
            assumes_no_loss: true,
            ..self
        }
    }

    /// Sets [`shares_on_fixed_links`](Self::shares_on_fixed_links).
    pub const fn sharing_on_fixed_links(self) -> Self {
        Self {
            shares_on_fixed_links: true,
            ..self
        }
    }

    /// Sets [`exact_gradients`](Self::exact_gradients).
    pub const fn with_exact_gradients(self) -> Self {
        Self {
            exact_gradients: true,
            ..self
        }
    }

    /// Sets [`centralised`](Self::centralised).
    pub const fn with_true_mean(self) -> Self {
        Self {
            centralised: true,
            ..self
        }
    }

    /// Sets [`shared_constraints`](Self::shared_constraints).
    pub const fn with_shared_constraints(self) -> Self {
        Self {
            shared_constraints: true,
            ..self
        }
    }

    /// Sets [`weight_proof`](Self::weight_proof).
    pub const fn at_any_weight(self) -> Self {
        Self {
            weight_proof: true,
            ..self
        }
    }

    /// Sets [`shared_constraints`](Self::shared_constraints) and [`equalities`](Self::equalities).
    pub const fn with_shared_equalities(self) -> Self {
        Self {
            shared_constraints: true,
            equalities: true,
            ..self
        }
    }

    /// Sets [`quantities`](Self::quantities).
    pub const fn reporting(self, quantities: &'static [&'static str]) -> Self {
        Self { quantities, ..self }
    }

    /// Sets [`mixing`](Self::mixing).
    pub const fn mixing_by(self, mixing: Mixing) -> Self {
        Self {
            mixing: Some(mixing),
            ..self
        }
    }

    pub(crate) const fn by_default(self, weights: &'static str) -> Self {
        Self {
            own_weights: Some(weights),
            ..self
        }
    }

    pub(crate) const fn keeping(self, vectors_kept: u8) -> Self {
        Self {
            vectors_kept,
            ..self
        }
    }

    /// Sets [`citation`](Self::citation).
    pub const fn citing(self, citation: &'static str) -> Self {
        Self { citation, ..self }
    }

    /// Sets [`averaging`](Self::averaging).
    pub const fn seeking_the_average(self) -> Self {
        Self {
            averaging: true,
            ..self
        }
    }
}
