//! Each check passes on sound runs, and has a fault that trips it.

use proptest::prelude::*;

use super::*;
use crate::setup;

const SMALL: &str = "game: {players: 5, markets: 2}, stop: {time: 1500}";

fn with_status(findings: Vec<Finding>, status: CheckStatus) -> Vec<&'static str> {
    findings
        .into_iter()
        .filter(|finding| finding.status == status)
        .map(|finding| finding.name)
        .collect()
}

/// The checks that fail when player 2's twentieth update is altered.
fn tripped(alter: impl Fn(&mut Update)) -> Vec<&'static str> {
    let chosen = |update: &mut Update| {
        if (update.player, update.number) == (2, 20) {
            alter(update);
        }
    };
    with_status(
        audit_altered(&setup(&format!("{{{SMALL}}}")), 0, chosen).unwrap(),
        CheckStatus::Failed,
    )
}

#[test]
fn the_papers_algorithm_passes_every_check_and_says_if_it_took_a_prefix() {
    assert_eq!(
        with_status(
            audit(&setup(&format!("{{{SMALL}}}")), 0).unwrap(),
            CheckStatus::Passed
        )
        .len(),
        9
    );
    assert!(
        audit(&setup("{game: {players: 5, markets: 2}}"), 0).unwrap()[0]
            .detail
            .contains("a prefix, the first 5000 of")
    );
}

#[test]
fn each_check_has_a_fault_that_trips_it() {
    type Fault = fn(&mut Update);
    let cases: [(&str, Fault); 7] = [
        ("augmented system", |update| {
            update.x.iter_mut().for_each(|x| *x += 1e-7)
        }),
        ("conservation of weight", |update| {
            update.broadcast[2] *= 1.001
        }),
        ("conservation of mass", |update| update.broadcast[0] += 1e-6),
        ("feasibility", |update| update.x[0] += 1e-6),
        ("schedule", |update| update.read.push((0, 0))),
        ("Lemma 1(c)", |update| update.catch_up = 1 << 40),
        ("projected step", |update| update.estimate[0] += 1e-4),
    ];
    for (name, alter) in cases {
        assert!(tripped(alter).contains(&name), "{name}");
    }
}

#[test]
fn a_starved_player_and_a_forgotten_message_break_the_bounds() {
    let steady = setup(
        "
game: {players: 3, markets: 1}
stop: {time: 300}
timing: {pace: 2, jitter: 1, delay: 1, wake: free}",
    );
    let mut updates = Vec::new();
    step_through(&steady, 0, |update| {
        updates.push(update);
        Ok(())
    })
    .unwrap();
    let failures = |updates: &[Update]| {
        let mut bounds = bounds::Bounds::new(&steady);
        updates.iter().for_each(|update| bounds.see(update));
        with_status(bounds.findings(), CheckStatus::Failed)
    };
    assert!(failures(&updates).is_empty());
    let mut starved = updates.clone();
    starved[3..].sort_by_key(|update| update.player == 1);
    assert!(failures(&starved).contains(&"Lemma 1(a)"));
    let forgotten = std::mem::take(&mut updates[9].read);
    updates[300].read.extend(forgotten);
    assert_eq!(failures(&updates), ["Lemma 1(b)"]);
}

#[test]
fn the_papers_b1_is_too_small_by_its_floor() {
    // Between the slow player's starts at 1.7 and 3.4, the fast one starts at 2 and at 3; the paper
    // allows once.
    let findings = audit(
        &setup(
            "
game: {players: 2}
stop: {time: 50}
timing: {pace: [1, 1.7], jitter: 1, wake: free}",
        ),
        0,
    )
    .unwrap();
    let lemma = findings
        .iter()
        .find(|finding| finding.name == "Lemma 1(a)")
        .unwrap();
    assert!(
        lemma.status == CheckStatus::Passed
            && lemma
                .detail
                .contains("within 3 steps ≤ b1 = 3 (the paper's 2 is too small)"),
        "{}",
        lemma.detail
    );
}

#[test]
fn plain_push_sum_fails_conservation_under_loss_and_nothing_else() {
    let findings = audit(
        &setup(&format!(
            "{{{SMALL}, algorithm: weighted, timing: {{loss: 0.01}}}}"
        )),
        0,
    )
    .unwrap();
    assert!(findings[1].detail.contains("algorithm.robust: true"));
    assert_eq!(
        with_status(findings, CheckStatus::Failed),
        ["conservation of weight", "conservation of mass"]
    );
}

#[test]
fn a_diverging_run_is_still_a_faithful_one() {
    assert_eq!(
        with_status(
            audit(&setup("{timing: {wake: free}, stop: {time: 500}}"), 0).unwrap(),
            CheckStatus::Failed
        ),
        [""; 0]
    );
}

#[test]
fn checks_that_do_not_apply_say_so() {
    let skipped = |algorithm: &str| {
        with_status(
            audit(&setup(&format!("{{{SMALL}, algorithm: {algorithm}}}")), 0).unwrap(),
            CheckStatus::DoesNotApply,
        )
    };
    assert_eq!(skipped("non-adaptive"), ["Lemma 1(c)"]);
    assert_eq!(
        skipped("pcpa"),
        [
            "augmented system",
            "conservation of weight",
            "conservation of mass",
            "projected step",
            "growth of Σρ‖ε‖"
        ]
    );
}

#[test]
fn only_bounded_times_and_a_vanishing_step_meet_the_theorem() {
    let unmet = |yaml: &str| {
        assumptions(&setup(yaml))
            .into_iter()
            .filter(|one| one.standing == super::Standing::NotMet)
            .map(|one| one.words[11..15].to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(unmet("{}"), ["4(b)", "4(c)", "5(c)"]);
    assert!(
        unmet("game: quadratic")[0].starts_with('1')
            && unmet("game: {kind: quadratic, upper: 9}").len() == 3
    );
    let bounded = "timing: {jitter: {uniform: [0.5, 2]}, delay: {exponential: 5, max: 20}}";
    assert_eq!(
        unmet(&format!(
            "{{{bounded}, algorithm: {{step: {{initial: 0.01}}}}}}"
        )),
        [""; 0]
    );
    assert_eq!(
        unmet(&format!(
            "{{{bounded}, algorithm: {{step: {{initial: 0.01, power: 0.5}}}}}}"
        )),
        ["5(c)"]
    );
    // Σ t^-power · t^-decay is finite only if the exponents sum to more than 1.
    for (error, expected) in [
        ("decay: 0", &["5(d)"][..]),
        ("decay: 0.25", &["5(d)"]),
        ("decay: 0.3", &[]),
    ] {
        let algorithm = format!(
            "{{kind: pcpa, step: {{initial: 0.01, power: 0.75}}, perturbation: 9, {error}}}"
        );
        assert_eq!(
            unmet(&format!("{{{bounded}, algorithm: {algorithm}}}")),
            expected
        );
    }
}

#[test]
fn the_sum_of_errors_levels_off_only_while_estimates_improve() {
    let growth = |settings: &str| {
        let yaml =
            format!("{{game: {{players: 5, markets: 2}}, algorithm: {{step: 0.01}}, {settings}}}");
        audit(&setup(&yaml), 0).unwrap().pop().unwrap().detail
    };
    assert!(growth("seed: 1").contains("is levelling off"));
    assert!(growth("timing: {loss: 0.05}").contains("is not levelling off"));
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn sound_runs_pass_on_random_networks(
        seed in 0..1000_u64,
        players in 1..9_usize,
        degree in 1..4_usize,
        vanishing: bool,
        kind in prop::sample::select(&[
            "aggressive", "non-adaptive", "synchronous", "weighted",
        ][..]),
        game in prop::sample::select(&[
            "markets: 3", "markets: 14, capacity: 2", "kind: oligopoly",
            "kind: charging, slots: 5",
        ][..]),
        (options, timing) in prop::sample::select(&[
            ("", ""), ("weight_floor: 0.11", "wake: free"), ("robust: true", ""),
            ("robust: true", "loss: 0.3"),
            ("robust: true, weight_floor: 0.07", "loss: {rate: 0.3, burst: 4}"),
        ][..]),
    ) {
        let step = if vanishing {
            "{initial: 0.003, scale: 10, power: 0.7}"
        } else {
            "0.002"
        };
        let setup = setup(&format!(
            "
seed: {seed}
game: {{players: {players}, {game}}}
network: {{kind: random, degree: {degree}}}
stop: {{time: 300}}
algorithm: {{kind: {kind}, step: {step}, {options}}}
timing: {{{timing}}}"
        ));
        let failed: Vec<Finding> = audit(&setup, 0)
            .unwrap()
            .into_iter()
            .filter(|finding| finding.status == CheckStatus::Failed)
            .collect();
        prop_assert!(failed.is_empty(), "{failed:?}");
    }
}
