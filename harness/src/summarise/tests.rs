use super::asynchrony::Events;
use super::run::RunSummary;
use super::tuning::Score;
use super::*;
use crate::setup;
use crate::simulate::{Record, Traffic};

const NEVER: f64 = f64::INFINITY;

fn between(least: f64, most: f64) -> Bounds {
    Bounds { least, most }
}

fn record(gaps: &[f64]) -> Record {
    Record {
        gaps: gaps.to_vec(),
        traffic: vec![
            Traffic {
                updates: 10,
                messages: 50,
                bits: 640
            };
            gaps.len()
        ],
        ..Record::default()
    }
}

fn runs(times: &[f64]) -> Vec<RunSummary> {
    let run = |&time: &f64| match time.is_finite() {
        true => RunSummary {
            status: Status::Reached,
            time_to_target: Some(time),
            above_until: time,
            ..RunSummary::default()
        },
        false => RunSummary {
            status: Status::Missed,
            above_until: 100.0,
            ..RunSummary::default()
        },
    };
    times.iter().map(run).collect()
}

fn group(runs: &[RunSummary]) -> Runs {
    let rows: Vec<_> = runs.iter().map(|run| (0, run.clone())).collect();
    Runs::groups(&Runs::frame(&rows).unwrap().into())
        .unwrap()
        .remove(0)
}

fn compare(faster: &[RunSummary], slower: &[RunSummary], by: f64) -> (Verdict, Ratio) {
    Ratio::test(&group(faster), &group(slower), by)
}

fn score(runs: &[RunSummary]) -> Score {
    Score::of(&group(runs), crate::spec::Metric::Time)
}

fn plan(yaml: &str) -> std::sync::Arc<crate::plan::Plan> {
    crate::plan::Plan::from_yaml(yaml, &Default::default())
        .unwrap()
        .into()
}

/// A run that a stopping rule ended at `time`.
fn stopped(time: f64) -> RunSummary {
    RunSummary {
        status: Status::Missed,
        above_until: time,
        cut_short: true,
        ..RunSummary::default()
    }
}

fn verdict(faster: &[f64], slower: &[f64], by: f64) -> Verdict {
    compare(&runs(faster), &runs(slower), by).0
}

#[test]
fn quantiles_interpolate_and_respect_censoring() {
    assert_eq!(
        [0.0, 0.25, 0.5, 1.0].map(|share| quantile(&[1.0, 2.0, 4.0, 8.0], share)),
        [1.0, 1.75, 3.0, 8.0]
    );
    assert_eq!(
        [&[1.0, 2.0, NEVER][..], &[1.0, NEVER], &[NEVER, NEVER]]
            .map(|values| quantile(values, 0.5)),
        [2.0, NEVER, NEVER]
    );
}

#[test]
fn the_medians_interval_has_the_sign_tests_ranks() {
    // The largest r with P(Binomial(n, ½) < r) ≤ 0.025.
    let ranks = |n: u32| median_interval(&(1..=n).map(f64::from).collect::<Vec<_>>());
    assert_eq!(
        [5, 6, 20, 50, 100].map(ranks),
        [
            None,
            Some(between(1.0, 6.0)),
            Some(between(6.0, 15.0)),
            Some(between(18.0, 33.0)),
            Some(between(40.0, 61.0))
        ]
    );
}

#[test]
fn status_and_time_follow_their_definitions() {
    let setup = setup("{stop: {time: 400}, samples: 4, target: 0.1}");
    for (gaps, expected) in [
        (
            &[1.0, 0.05, 0.2, 0.1, 0.01][..],
            (Status::Reached, Some(300.0)),
        ),
        (&[1.0, 0.05], (Status::Reached, Some(100.0))),
        (&[0.05], (Status::Reached, Some(0.0))),
        (&[1.0, 0.01, 9.0, 9.0, 2.0], (Status::Missed, None)),
        (&[1.0, 0.01, 1.0, 1.0, 2.1], (Status::Diverged, None)),
        (&[1.0, NEVER], (Status::Diverged, None)),
        // A warm start that was thrown off, one that blew up, and an overshoot that is dying away.
        (&[1e-5, 1e-3, 2e-3, 3e-3, 4e-1], (Status::Missed, None)),
        (&[1e-5, 1e-3, 0.5, 3.0, 2.0], (Status::Diverged, None)),
        (&[1.0, 80.0, 40.0, 20.0, 10.0], (Status::Missed, None)),
    ] {
        let run = RunSummary::of(&setup, &Ok(record(gaps)));
        assert_eq!((run.status, run.time_to_target), expected, "{gaps:?}");
    }
}

#[test]
fn the_rate_ignores_the_transient_and_the_floor() {
    let gaps: Vec<f64> = (0..=400)
        .map(|k| (f64::exp(-3.0 * 0.05 * f64::from(k)) + 50.0 * f64::exp(-f64::from(k))).max(1e-14))
        .collect();
    let super::run::Rate {
        per_second: rate,
        r_squared,
    } = RunSummary::of(&setup("{}"), &Ok(record(&gaps)))
        .rate
        .unwrap();
    assert!(
        (rate - 3.0).abs() < 1e-9 && r_squared > 1.0 - 1e-12,
        "{rate}"
    );
}

#[test]
fn averages_keep_stopped_and_diverged_runs() {
    let outcomes = [&[1.0, 0.25][..], &[1.0, 0.5, 0.125], &[1.0, 6.0, NEVER]].map(record);
    let outcomes = Box::new(move |_, _: &_, run: u64| Ok(Ok(outcomes[run as usize].clone())));
    let study = Study::gather(
        plan("{runs: 3, samples: 2, target: 0.2}"),
        vec![Tuning::default()],
        outcomes,
        Default::default(),
        Origin::Simulated,
    )
    .unwrap();
    let (cell, curves) = (&study.cells[0].as_ref().unwrap().runs, &study.curves[&0]);
    assert_eq!(
        curves
            .gap
            .iter()
            .map(|band| (band.median, band.mean))
            .collect::<Vec<_>>(),
        [(1.0, 1.0), (0.5, 2.25), (0.25, NEVER)]
    );
    assert_eq!(cell.failures().unwrap(), "1 of 3 diverged, 1 stopped early");
    assert_eq!(Status::ALL.map(|status| cell.count(status)), [1, 1, 1, 0]);
}

#[test]
fn asynchrony_is_exact_for_constant_timing() {
    // Each starts at 2, 7, 12, … and reads a message that left 2 ms before.
    let plan = plan(
        "{runs: 1, game: {players: 2}, timing: {pace: 3, jitter: 1, delay: 2}, stop: {time: 100}}",
    );
    let (study, _) =
        crate::pipeline::run(&plan, Default::default(), &crate::work::Terminal::new("")).unwrap();
    assert_eq!(
        study.cells[0].as_ref().unwrap().asynchrony,
        [(40, 2.0), (38, 5.0), (40, 1.0)].map(|(count, value)| Some(Events {
            count,
            percentiles: [value; 5]
        }))
    );
}

#[test]
fn orders_hold_fail_or_stay_open() {
    let (fast, slow) = (
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0],
        [3.0, 6.0, 9.0, 12.0, 15.0, 18.0],
    );
    let exactly_three = Ratio {
        median: between(3.0, 3.0),
        interval: Some(between(3.0, 3.0)),
        pairs: 6,
        censored: 0,
    };
    assert_eq!(
        compare(&runs(&fast), &runs(&slow), 1.0),
        (Verdict::Holds, exactly_three)
    );
    assert_eq!(
        [verdict(&fast, &slow, 4.0), verdict(&slow, &fast, 1.0)],
        [Verdict::Fails; 2]
    );
    assert_eq!(
        verdict(&fast, &[2.0, 1.0, 6.0, 2.0, 10.0, 3.0], 1.0),
        Verdict::Inconclusive(Doubt::Scatter)
    );
    assert_eq!(
        verdict(&fast[..5], &slow[..5], 1.0),
        Verdict::Inconclusive(Doubt::FewRuns)
    );
}

#[test]
fn censored_runs_only_bound_a_ratio() {
    let (holds, beyond) = compare(&runs(&[20.0; 8]), &runs(&[NEVER; 8]), 4.0);
    assert_eq!(
        (holds, beyond.median, beyond.censored),
        (Verdict::Holds, between(5.0, NEVER), 8)
    );
    assert_eq!(
        verdict(&[20.0; 8], &[NEVER; 8], 6.0),
        Verdict::Inconclusive(Doubt::Horizon)
    );
    assert_eq!(verdict(&[NEVER; 8], &[20.0; 8], 1.0), Verdict::Fails);
    assert_eq!(
        verdict(&[NEVER; 8], &[NEVER; 8], 1.0),
        Verdict::Inconclusive(Doubt::Horizon)
    );
    let early = |by: f64| compare(&runs(&[20.0; 8]), &vec![stopped(30.0); 8], by).0;
    assert_eq!(
        [1.4, 1.6].map(early),
        [Verdict::Holds, Verdict::Inconclusive(Doubt::StoppingRule)]
    );
}

#[test]
fn a_time_lies_between_two_samples() {
    let setup = setup("{stop: {time: 400}, samples: 4, target: 0.1}");
    let cell = |gaps: &[f64]| vec![RunSummary::of(&setup, &Ok(record(gaps))); 6];
    let (second, fourth) = (
        cell(&[1.0, 0.5, 0.1, 0.1, 0.1]),
        cell(&[1.0, 0.5, 0.5, 0.5, 0.1]),
    );
    // 300 to 400 ms over 100 to 200 ms.
    assert_eq!(
        compare(&second, &fourth, 1.0).1.interval,
        Some(between(1.5, 4.0))
    );
    assert_eq!(
        [1.4, 1.9, 4.1].map(|by| compare(&second, &fourth, by).0),
        [
            Verdict::Holds,
            Verdict::Inconclusive(Doubt::Resolution),
            Verdict::Fails
        ]
    );
}

#[test]
fn like_cells_get_a_verdict_as_seldom_as_the_binomial_says() {
    // Of the 2ⁿ equally likely patterns of wins, at most 5% may decide.
    for (n, deciding) in [(6, 2), (7, 2), (8, 2), (9, 20), (12, 158)] {
        let decides = |pattern: &u32| {
            let slower: Vec<f64> = (0..n)
                .map(|run| if pattern >> run & 1 == 1 { 3.0 } else { 1.0 })
                .collect();
            matches!(
                verdict(&vec![2.0; n], &slower, 1.0),
                Verdict::Holds | Verdict::Fails
            )
        };
        let count = (0..1_u32 << n).filter(decides).count();
        assert!(count == deciding && 20 * count <= 1 << n, "{n}: {count}");
    }
}

#[test]
fn runs_that_were_stopped_leave_a_median_open() {
    let times = |stops: [f64; 2]| {
        group(&[runs(&[1.0, 2.0, 3.0]), stops.map(stopped).into()].concat()).times()
    };
    assert_eq!(
        (times([0.5; 2]).bounds(0.5), times([0.5; 2]).quantile(0.5)),
        (between(1.0, 3.0), None)
    );
    assert_eq!(times([4.0; 2]).quantile(0.5), Some(3.0));
}

#[test]
fn tuning_knows_when_a_stopped_candidate_might_have_won() {
    let rival = |time: f64| {
        Tuning {
            best: 0,
            scores: vec![score(&runs(&[5.0; 3])), score(&vec![stopped(time); 3])],
        }
        .undecided()
    };
    assert_eq!([4.0, 6.0].map(rival), [Some(1), None]);
}

#[test]
fn a_failure_counts_against_a_candidate_however_fast_it_is() {
    assert!(score(&runs(&[50.0, 60.0, 70.0])) < score(&runs(&[1.0, 1.0, NEVER])));
    assert!(score(&runs(&[5.0, 6.0, 90.0])) < score(&runs(&[7.0, 7.0, 7.0])));
}

#[test]
fn curves_are_the_same_in_windows_of_any_size() {
    let setup = setup("{game: {players: 3}, runs: 5, samples: 30, stop: {time: 5 s, gap: 0.01}}");
    let outcome = |run: u64| Ok(Ok(crate::simulate::simulate_one(&setup, run)?));
    let curves = |length: usize| {
        let mut window = super::curves::Window::new(0..length);
        (0..5).for_each(|run| window.add(&outcome(run).unwrap()));
        let curves = window.into_curves(&setup, outcome).unwrap();
        format!(
            "{:?}",
            (curves.gap, curves.weight, curves.updates, curves.messages)
        )
    };
    [1, 7, 30]
        .into_iter()
        .for_each(|length| assert_eq!(curves(length), curves(31)));
}
