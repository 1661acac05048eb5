//! Which of the theorem's assumptions an experiment meets. Failing one is no fault of the run.

use crate::plan::{Discipline, Setup};

/// Each assumption in words, and whether it is met, if that is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Met,
    NotMet,
    Unknown,
}

impl Standing {
    pub fn name(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::NotMet => "not met",
            Self::Unknown => "unknown",
        }
    }
}

pub struct Assumption {
    pub standing: Standing,
    /// The assumption, and why it is not met if it is not.
    pub words: String,
}

impl Assumption {
    /// One that the game itself vouches for, or denies, or says nothing of.
    fn of_game(fact: Option<bool>, words: &str) -> Self {
        let standing = match fact {
            Some(true) => Standing::Met,
            Some(false) => Standing::NotMet,
            None => Standing::Unknown,
        };
        Self {
            standing,
            words: words.into(),
        }
    }

    /// One that is met unless one of the `faults` is there. Each fault comes with its reason.
    fn unless(name: &str, faults: &[(bool, &str)]) -> Self {
        match faults.iter().find(|(is_there, _)| *is_there) {
            Some((_, why)) => Self {
                standing: Standing::NotMet,
                words: format!("{name}: {why}"),
            },
            None => Self {
                standing: Standing::Met,
                words: name.into(),
            },
        }
    }
}

/// The assumptions in the paper's order.
pub fn assumptions(setup: &Setup) -> Vec<Assumption> {
    let mut list = Vec::new();
    if setup.instance.moves() {
        list.push(Assumption {
            standing: Standing::NotMet,
            words:
                "a fixed game: this one moves with t, and the checks take it at each update's start"
                    .into(),
        });
    }
    list.extend(on_the_game(setup));
    list.extend(on_the_network(setup));
    list.extend(on_the_step(setup));
    list.extend(on_the_error(setup, &list));
    list.push(on_the_method(setup));
    list
}

fn on_the_game(setup: &Setup) -> [Assumption; 3] {
    let facts = setup.instance.game().facts();
    let is_unique = setup.instance.must_be_unique();
    let uniqueness = match facts.strictly_monotone {
        None | Some(false) if !is_unique => ": the game may have several equilibria",
        None => {
            ": the equilibrium's uniqueness is not established, though searches from several \
             starts agreed"
        }
        Some(_) => "",
    };
    [
        Assumption::of_game(
            facts.compact_and_convex,
            "Assumption 1, compact action sets and convex costs",
        ),
        Assumption::of_game(
            facts.strictly_monotone,
            &format!("Assumption 2, a strictly monotone pseudo-gradient{uniqueness}"),
        ),
        Assumption::of_game(facts.lipschitz, "Assumption 3, Lipschitz gradients"),
    ]
}

fn on_the_network(setup: &Setup) -> [Assumption; 3] {
    let timing = &setup.timing;
    let [least_jitter, most_jitter] = timing.jitter.support();
    let [_, most_delay] = timing.delay.support();
    [
        Assumption::unless(
            "Assumption 4(a), a strongly connected network",
            &[(
                setup.changes.is_some(),
                "only the union of its changing links is",
            )],
        ),
        Assumption::unless(
            "Assumption 4(b), bounded delays",
            &[
                (timing.loss.rate > 0.0, "messages are lost"),
                (
                    most_delay.is_infinite(),
                    "the delay is unbounded, as an exponential one is; give it a `max`",
                ),
            ],
        ),
        Assumption::unless(
            "Assumption 4(c), bounded activation intervals",
            &[
                (
                    most_jitter.is_infinite(),
                    "the jitter is unbounded, as an exponential one is; give it a `min` and a \
                     `max`",
                ),
                (
                    least_jitter <= 0.0,
                    "the jitter can be arbitrarily small; give it a `min`",
                ),
                (
                    setup.discipline == Discipline::Rounds && most_delay.is_infinite(),
                    "a round waits for an unbounded delay",
                ),
            ],
        ),
    ]
}

/// `None` if the variant has no step sequence ρ.
fn on_the_step(setup: &Setup) -> Option<Assumption> {
    let step = match setup.algorithm.analysis() {
        Some(analysis) => analysis.step,
        None => setup.algorithm.matrix_form()?.step,
    };
    Some(Assumption::unless(
        "Assumption 5(c), Σρ = ∞ and Σρ² < ∞",
        &[
            (
                step.power == 0.0,
                "the step is constant; use {initial, scale, power}",
            ),
            (
                step.power <= 0.5 || step.power > 1.0,
                "the power must be above 0.5 and at most 1",
            ),
        ],
    ))
}

/// ε is the error in a player's gradient. `None` if the paper does not analyse the variant.
fn on_the_error(setup: &Setup, earlier: &[Assumption]) -> Option<Assumption> {
    const NAME: &str = "Assumption 5(d), Σρ‖ε‖ < ∞";
    let analysis = setup.algorithm.analysis()?;
    let assumption = Assumption::unless(
        NAME,
        &[
            (
                !analysis.summable_error,
                "the gradient's error does not decay fast enough",
            ),
            (
                setup.instance.noise().is_some(),
                "the gradient's noise does not decay",
            ),
        ],
    );
    // A distributed variant's error comes from its estimates. The paper bounds that only under all
    // the assumptions above.
    let is_derived = setup.algorithm.about().centralised
        || earlier.iter().all(|one| one.standing == Standing::Met);
    if assumption.standing == Standing::Met && !is_derived {
        return Some(Assumption {
            standing: Standing::Unknown,
            words: format!("{NAME}: the paper derives it from the assumptions above"),
        });
    }
    Some(assumption)
}

fn on_the_method(setup: &Setup) -> Assumption {
    Assumption::unless(
        "the method is one that the paper analyses",
        &[
            (
                setup.algorithm.analysis().is_none(),
                "it is neither Algorithm 1 as printed nor PCPA",
            ),
            (
                !setup.instance.shared().is_empty(),
                "the paper has no shared constraints",
            ),
            (
                setup.instance.game().contribution_size().is_some(),
                "the paper's aggregate is the plain mean of the actions",
            ),
        ],
    )
}
