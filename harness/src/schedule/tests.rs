use proptest::prelude::*;

use super::Bins;
use crate::plan::Setup;
use crate::setup;
use crate::simulate::{Update, step_through};

/// The openings, then the updates.
fn events(setup: &Setup) -> Vec<Update> {
    let mut events = Vec::new();
    step_through(setup, 0, |update| {
        events.push(update);
        Ok(())
    })
    .unwrap();
    events
}

/// Each update's player, start and number of messages read.
fn outline(timing: &str, algorithm: &str) -> Vec<(usize, f64, usize)> {
    let yaml = format!(
        "
game: {{players: 2}}
algorithm: {algorithm}
stop: {{time: 10}}
timing: {{jitter: 1, {timing}}}"
    );
    events(&setup(&yaml))[2..]
        .iter()
        .map(|update| (update.player, update.start, update.read.len()))
        .collect()
}

#[test]
fn small_schedules_are_as_worked_out_on_paper() {
    // Ties go to the lower number, and a message that arrives at the very start is read.
    assert_eq!(
        outline("pace: [1, 4], delay: 2", "aggressive"),
        [(0, 2.0, 1), (1, 2.0, 1), (1, 6.0, 1), (0, 8.0, 1)]
    );
    assert_eq!(
        outline("pace: [1, 4], delay: 2, patience: 3", "aggressive"),
        [
            (0, 2.0, 1),
            (1, 2.0, 1),
            (0, 6.0, 0),
            (1, 6.0, 1),
            (0, 8.0, 1)
        ]
    );
    assert_eq!(
        outline("pace: [3, 5], delay: 2, wake: free", "aggressive"),
        [
            (0, 0.0, 0),
            (1, 0.0, 0),
            (0, 3.0, 1),
            (1, 5.0, 2),
            (0, 6.0, 0),
            (0, 9.0, 1)
        ]
    );
    assert_eq!(
        outline("pace: [1, 4], delay: 2", "synchronous"),
        [(0, 2.0, 1), (1, 2.0, 1), (0, 8.0, 1), (1, 8.0, 1)]
    );
    let paused = "pace: [1, 4], delay: 2, pauses: [{player: 1, from: 1, until: 7}]";
    assert_eq!(outline(paused, "aggressive"), [(0, 2.0, 1), (1, 7.0, 2)]);
    assert_eq!(outline(paused, "synchronous"), [(0, 7.0, 1), (1, 7.0, 1)]);
}

#[test]
fn the_schedule_does_not_depend_on_the_algorithm() {
    let schedule = |algorithm: &str| {
        let events = events(&setup(&format!(
            "{{algorithm: {algorithm}, stop: {{time: 200}}}}"
        )));
        events
            .into_iter()
            .map(|update| (update.player, update.start, update.end, update.read))
            .collect::<Vec<_>>()
    };
    ["pcpa", "response", "{step: 0.001}"]
        .into_iter()
        .for_each(|other| assert_eq!(schedule("aggressive"), schedule(other)));
}

#[test]
fn losses_have_their_rate_and_their_burst_length() {
    for (loss, burst) in [("0.3", 1.0 / 0.7), ("{rate: 0.3, burst: 8}", 8.0)] {
        let yaml = format!(
            "
game: {{players: 2, markets: 1}}
algorithm: {{kind: average, robust: true}}
timing: {{pace: 1, wake: free, loss: {loss}}}
stop: {{time: 100 s}}"
        );
        let lost: Vec<bool> = events(&setup(&yaml))
            .iter()
            .filter(|update| update.player == 0)
            .map(|update| update.arrivals[0].is_infinite())
            .collect();
        let count = lost.iter().filter(|&&lost| lost).count() as f64;
        let bursts = lost
            .windows(2)
            .filter(|pair| pair == &[false, true])
            .count() as f64;
        assert!(
            (count / lost.len() as f64 - 0.3).abs() < 0.02
                && (count / bursts / burst - 1.0).abs() < 0.06,
            "{loss}"
        );
    }
}

#[test]
fn slots_are_reused_so_memory_does_not_grow_with_the_horizon() {
    use super::Batch;
    let setup = setup("{timing: {loss: 0.2}}");
    let (mut schedule, mut batch, mut highest) =
        (super::draw(&setup, 0, false), Batch::default(), 0);
    while schedule.fill(100_000.0, &mut batch) {
        highest = batch
            .turns
            .iter()
            .map(|turn| turn.slot)
            .fold(highest, u32::max);
    }
    assert!(
        schedule.counts().updates > 300_000 && highest < 1000,
        "{highest}"
    );
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn every_start_follows_the_wake_rule(
        seed in 0..1000_u64,
        players in prop_oneof![1..12_usize, 30..70_usize, Just(1100)],
        degree in 1..5_usize,
        rule in prop::sample::select(&["on-message", "free", "lock-step"][..]),
        timing in prop::sample::select(&[
            "", "pace: 2, jitter: 1, delay: 1", "delay: 0",
            "delay: {pareto: {scale: 9, shape: 1.2}}", "loss: 0.4",
            "pace: {log-normal: {median: 2, sigma: 1.5}}",
        ][..]),
    ) {
        let (wake, algorithm) = if rule == "lock-step" {
            ("free", "synchronous")
        } else {
            (rule, "weighted")
        };
        let setup = setup(&format!(
            "
seed: {seed}
game: {{kind: quadratic, players: {players}}}
network: {{kind: random, degree: {degree}}}
algorithm: {algorithm}
stop: {{time: {}}}
timing: {{wake: {wake}, patience: 7, {timing}}}",
            8000 / (players + 30)
        ));
        let (mut unread, mut ends) = (
            vec![Vec::<(usize, u64, f64)>::new(); players],
            vec![0.0; players],
        );
        let (mut last, mut latest, mut round_start) = ((0.0, 0), 0.0_f64, 0.0);
        for Update {
            player,
            number,
            start,
            end,
            mut read,
            arrivals,
            ..
        } in events(&setup)
        {
            if number > 0 {
                let first_arrival = unread[player]
                    .iter()
                    .map(|copy| copy.2)
                    .fold(f64::INFINITY, f64::min);
                round_start = if player == 0 { latest } else { round_start };
                match rule {
                    "free" => prop_assert_eq!(start, ends[player]),
                    "on-message" => prop_assert_eq!(
                        start,
                        first_arrival.clamp(ends[player], ends[player] + 7.0)
                    ),
                    _ => prop_assert!(
                        start == round_start || (timing.starts_with("loss") && start > round_start)
                    ),
                }
                let mut arrived: Vec<_> = unread[player]
                    .extract_if(.., |copy| copy.2 <= start)
                    .map(|copy| (copy.0, copy.1))
                    .collect();
                arrived.sort_unstable();
                read.sort_unstable();
                prop_assert_eq!(read, arrived);
                prop_assert!(end > start && (start, player) >= last);
                (ends[player], last) = (end, (start, player));
            }
            latest = arrivals
                .iter()
                .filter(|arrival| arrival.is_finite())
                .fold(latest.max(end), |latest, &arrival| latest.max(arrival));
            setup
                .graph
                .receivers(player)
                .iter()
                .zip(arrivals)
                .for_each(|(&to, arrival)| unread[to as usize].push((player, number, arrival)));
        }
    }

    #[test]
    fn a_bin_is_within_a_percent_of_its_values(exponent in -12.0..33.0_f64) {
        let (value, mut bins) = (exponent.exp2(), Bins::default());
        bins.record(value);
        prop_assert!((Bins::value(bins.sparse()[0].0) / value - 1.0).abs() < 0.008);
    }
}
