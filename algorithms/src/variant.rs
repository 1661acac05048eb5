//! The trait that an algorithm implements.

use crate::settings::Keys;
use crate::{About, Mail, Move, Player, PushSum, PushSumOptions, Step};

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

    /// What the updates [charge](Mail::charge) for their broadcasts, as a pattern that repeats.
    /// Under `timing.bandwidth` the schedule must know that beforehand. It must be the same for all
    /// players.
    ///
    /// It may stay empty if the variant itself charges nothing.
    fn message_bits(&self, _params: &Self::Params, _me: &Player) -> Vec<u64> {
        Vec::new()
    }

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
        let form = Self::matrix_form(params)?;
        let is_as_printed =
            form.rule == StepRule::CatchUp && form.options == PushSumOptions::default();
        is_as_printed.then(|| Analysis::new(form.step, true))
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
