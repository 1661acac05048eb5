//! The trait that an algorithm implements.

use super::{Mail, Player};
use crate::settings::Keys;
use crate::{PushSum, PushSumOptions, Step};

/// One player's state machine. It knows no clock, queue or socket.
pub trait Variant: Sized + 'static {
    /// The name, and what the variant needs from the driver.
    const ABOUT: About;

    /// The settings, which all players share.
    type Params: Send + Sync;

    /// Asks for the settings under `algorithm:`.
    fn params(keys: &mut Keys) -> Self::Params;

    /// What it needs with these settings, if that is more than [`ABOUT`](Self::ABOUT) says.
    fn needs(_params: &Self::Params, about: About) -> About {
        about
    }

    /// Sets a player up and writes its opening broadcast, whose length all messages then have.
    fn start(params: &Self::Params, me: &Player, opening: &mut Vec<f64>) -> Self;

    /// Reads the mail, changes the action, and writes every field of one broadcast.
    fn update(&mut self, params: &Self::Params, me: &mut Player, mail: &mut Mail) -> Move;

    /// The tracker, if there is one. The driver then records its weight and audits its mass.
    fn push_sum(&self) -> Option<&PushSum> {
        None
    }

    /// The player's estimate of the aggregate, which the `settled` rule watches.
    fn estimate(&self) -> &[f64] {
        self.push_sum().map_or(&[], PushSum::estimate)
    }

    /// The player's multiplier for each shared constraint, for `multipliers` plots.
    fn multipliers(&self) -> &[f64] {
        &[]
    }

    /// The value of one of the [`quantities`](About::quantities). Plots show the largest magnitude
    /// among the players.
    fn quantity(&self, _name: &str) -> f64 {
        f64::NAN
    }

    /// Declares that the variant is push-sum on the action plus a projected gradient step, so that
    /// the audit can recompute it in the paper's matrix form.
    fn matrix_form(_params: &Self::Params) -> Option<MatrixForm> {
        None
    }

    /// Declares that the paper analyses this method. By default it does if the matrix form is
    /// Algorithm 1 as printed.
    fn analysis(params: &Self::Params) -> Option<Analysis> {
        let as_printed = |form: &MatrixForm| {
            form.rule == StepRule::CatchUp && form.options == Default::default()
        };
        Self::matrix_form(params)
            .filter(as_printed)
            .map(|form| Analysis::new(form.step, true))
    }
}

/// What the paper's theorem needs to know of a method that it analyses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The sequence ρ.
    pub step: Step,
    /// Whether the gradient's error ε has Σρ‖ε‖ < ∞, given the theorem's other assumptions.
    pub summable_error: bool,
}

impl Analysis {
    /// The analysis with these fields.
    pub fn new(step: Step, summable_error: bool) -> Self {
        Self {
            step,
            summable_error,
        }
    }
}

/// What an update tells the driver.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// The step α that was taken.
    pub step: f64,
    /// How many terms of ρ the aggressive rule summed; 0 for other rules.
    pub catch_up: u64,
}

impl Move {
    /// A step of size `step`.
    #[inline]
    pub fn by(step: f64) -> Self {
        Self { step, catch_up: 0 }
    }
}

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
    /// Every link must go both ways.
    pub undirected: bool,
    /// It reads [`Player::true_mean`], so it cannot run on real machines.
    pub centralised: bool,
    /// Players meet in pairs, and each reads the other's last broadcast.
    pub pairwise: bool,
    /// It may [stay silent](Mail::stay_silent). That needs lock-step or `wake: free`.
    pub silent: bool,
    /// Every message must reach every neighbour, so links may neither lose nor change.
    pub reliable_links: bool,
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
            undirected: false,
            centralised: false,
            shared_constraints: false,
            averaging: false,
            weight_proof: false,
            pairwise: false,
            silent: false,
            reliable_links: false,
            exact_gradients: false,
            equalities: false,
            quantities: &[],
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

/// What the audit needs to recompute a variant without its code.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatrixForm {
    /// How α follows from ρ.
    pub rule: StepRule,
    /// The sequence ρ.
    pub step: Step,
    /// The tracker's options.
    pub options: PushSumOptions,
}

impl MatrixForm {
    /// The value for [`Variant::matrix_form`] to return.
    pub fn of(rule: StepRule, step: &Step, options: &PushSumOptions) -> Option<Self> {
        Some(Self {
            rule,
            step: *step,
            options: *options,
        })
    }
}

/// How the step α follows from the sequence ρ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepRule {
    /// Line (b) of Algorithm 1.
    CatchUp,
    /// ρ(the number of the player's own updates so far).
    OwnCount,
    /// That, times the weight y.
    Weighted,
    /// Any other rule: the audit takes the step that the variant reports.
    Reported,
}
