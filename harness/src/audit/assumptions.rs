//! Which of the theorem's assumptions an experiment meets. Failing one is no fault of the run.

use crate::plan::Setup;

/// Each assumption in words, and whether it is met, if that is known.
pub fn assumptions(setup: &Setup) -> Vec<(Option<bool>, String)> {
    let uniqueness = match setup.instance.game().facts().strictly_monotone {
        None => {
            ": the equilibrium's uniqueness is not established, though searches from several \
             starts agreed"
        }
        Some(_) => "",
    };
    let (facts, timing, about) = (
        setup.instance.game().facts(),
        &setup.timing,
        setup.algorithm.about(),
    );
    let ([least_jitter, most_jitter], [_, most_delay]) =
        (timing.jitter.support(), timing.delay.support());
    let with_reason =
        |name: &str, faults: &[(bool, &str)]| match faults.iter().find(|(fault, _)| *fault) {
            Some((_, why)) => (Some(false), format!("{name}: {why}")),
            None => (Some(true), name.into()),
        };
    let mut list = vec![
        (
            facts.compact_and_convex,
            "Assumption 1, compact action sets and convex costs".into(),
        ),
        (
            facts.strictly_monotone,
            format!("Assumption 2, a strictly monotone pseudo-gradient{uniqueness}"),
        ),
        (facts.lipschitz, "Assumption 3, Lipschitz gradients".into()),
        with_reason(
            "Assumption 4(a), a strongly connected network",
            &[(
                setup.changes.is_some(),
                "only the union of its changing links is",
            )],
        ),
        with_reason(
            "Assumption 4(b), bounded delays",
            &[
                (timing.loss.rate > 0.0, "messages are lost"),
                (
                    most_delay.is_infinite(),
                    "the delay is unbounded, as an exponential one is; give it a `max`",
                ),
            ],
        ),
        with_reason(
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
                    setup.in_lock_step() && most_delay.is_infinite(),
                    "a round waits for an unbounded delay",
                ),
            ],
        ),
    ];
    let analysis = setup.algorithm.analysis();
    if let Some(step) = analysis
        .map(|analysis| analysis.step)
        .or(setup.algorithm.matrix_form().map(|form| form.step))
    {
        list.push(with_reason(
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
        ));
    }
    let summable = "Assumption 5(d), Σρ‖ε‖ < ∞";
    list.extend(analysis.map(|analysis| match analysis.summable_error {
        false => (
            Some(false),
            format!("{summable}: the gradient's error does not decay fast enough"),
        ),
        true if setup.instance.noise().is_some() => (
            Some(false),
            format!("{summable}: the gradient's noise does not decay"),
        ),
        true if about.centralised || list.iter().all(|(met, _)| *met == Some(true)) => {
            (Some(true), summable.into())
        }
        true => (
            None,
            format!("{summable}: the paper derives it from the assumptions above"),
        ),
    }));
    list.push(with_reason(
        "the method is one that the paper analyses",
        &[
            (
                analysis.is_none(),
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
    ));
    list
}
