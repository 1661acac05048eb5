//! A run one update at a time, with everything laid open, for traces and audits.

use asynag_algorithms::driver::{Population, Turn, in_host};

use super::panic_error;
use super::room::RoomWatch;
use super::run::Run;
use crate::error::Result;
use crate::panics::isolate;
use crate::plan::Setup;
use crate::schedule::{self, Batch, Journey};
use crate::system::interrupt;

/// An update and the state that it leaves. Number 0 is a player's opening.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Update {
    /// Who updates.
    pub player: usize,
    /// The player's count of its broadcasts.
    pub number: u64,
    /// When it reads, in ms.
    pub start: f64,
    /// When its action changes and its broadcast leaves.
    pub end: f64,
    /// The sender and the number of each broadcast read.
    pub read: Vec<(usize, u64)>,
    /// The step α.
    pub step: f64,
    /// How many terms of ρ the aggressive rule summed.
    pub catch_up: u64,
    /// The weight y after reading; 1 without push-sum.
    pub weight: f64,
    /// The new action.
    pub x: Vec<f64>,
    /// The player's estimate of the mean.
    pub estimate: Vec<f64>,
    /// What it sends; empty if it stays silent.
    pub broadcast: Vec<f64>,
    /// When each copy arrives, by ascending receiver; infinite if it is lost, and NaN if none is
    /// sent. Empty for a variant that meets in pairs.
    pub arrivals: Vec<f64>,
    pub(crate) tracker: Option<Tracker>,
    /// For a variant that meets in pairs: the partner's message.
    pub(crate) from_partner: Option<Journey>,
}

/// A player's push-sum state.
#[derive(Clone, Debug)]
pub struct Tracker {
    /// The mass, then the weight.
    pub held: Vec<f64>,
    pub contribution: Vec<f64>,
    pub robust: bool,
    /// With compression: the rounding errors that it holds besides its mass.
    pub set_aside: Option<Vec<f64>>,
}

/// Going to where a plug-in's code runs takes time, so this many updates are played on one visit.
const UPDATES_AT_ONCE: usize = 64;

/// Shows `see` every player's opening, and then every update of the run until it stops.
///
/// The run is sampled as any other is, so the same rules end it.
pub fn step_through(setup: &Setup, run: u64, see: impl FnMut(Update) -> Result<()>) -> Result<()> {
    step_through_in(Detail::Full, setup, run, see)
}

/// How much an [`Update`] says, unless it is an opening.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Full,
    /// Who, when, the step, the weight and the action. The messages are left out.
    Moves,
}

pub(super) fn step_through_in(
    detail: Detail,
    setup: &Setup,
    number: u64,
    mut see: impl FnMut(Update) -> Result<()>,
) -> Result<()> {
    let mut run = guarded(setup, number, || Run::new(setup, number))?;
    let mut schedule = schedule::draw(setup, number, detail == Detail::Full);

    // A player's opening broadcast is in the slot of its own number.
    let mut arrivals = schedule.take_arrivals().into_iter();
    for player in 0..setup.graph.players() {
        let population = run.population();
        let opening = Update {
            player,
            weight: 1.0,
            x: action_of(setup, population, player),
            ..Update::default()
        };
        let slot = player as u32;
        see(with_messages(
            opening,
            setup,
            population,
            slot,
            &mut arrivals,
        ))?;
    }

    let mut room = RoomWatch::new(&setup.graph);
    let mut batch = Batch::default();
    for sample in 0..=setup.samples {
        let time = setup.sample_time(sample);
        let mut more = true;
        while more {
            interrupt::check()?;
            more = schedule.fill(time, &mut batch);
            room.check(
                schedule.counts().slots,
                [run.message_bytes()].into_iter(),
                time,
            )?;
            let mut arrivals = schedule.take_arrivals().into_iter();
            let mut journeys = schedule.take_journeys().into_iter();
            for turns in batch.turns.chunks(UPDATES_AT_ONCE) {
                let reads = &batch.reads;
                let play = |turn| match detail {
                    Detail::Full => play_turn(setup, &mut run, turn, reads, time, &mut arrivals),
                    Detail::Moves => play_move(setup, &mut run, turn, reads, time),
                };
                let updates: Vec<Update> =
                    guarded(setup, number, || turns.iter().map(play).collect())?;
                for update in updates {
                    see(Update {
                        from_partner: journeys.next().flatten(),
                        ..update
                    })?;
                }
            }
        }
        let counts = schedule.counts();
        if guarded(setup, number, || run.sample(time, counts))? {
            break;
        }
    }
    Ok(())
}

/// Does some `work` that may call a user's code, and may panic there.
fn guarded<T>(setup: &Setup, run: u64, work: impl FnOnce() -> T) -> Result<T> {
    in_host(&setup.plug_ins, || isolate(work)).map_err(|message| panic_error(setup, run, &message))
}

/// Plays one turn of a batch, before the sample at `sample_time`.
fn play_turn(
    setup: &Setup,
    run: &mut Run,
    turn: &Turn,
    reads: &[u32],
    sample_time: f64,
    arrivals: &mut impl Iterator<Item = f64>,
) -> Update {
    let read = broadcasts_in(turn.inbox(reads), run.population());
    let moved = play_move(setup, run, turn, reads, sample_time);
    let moved = Update { read, ..moved };
    with_messages(moved, setup, run.population(), turn.slot, arrivals)
}

/// The same, for whoever needs no messages.
fn play_move(setup: &Setup, run: &mut Run, turn: &Turn, reads: &[u32], sample_time: f64) -> Update {
    let report = run.play_one(turn, reads, sample_time);
    let player = turn.player as usize;
    Update {
        player,
        number: turn.number,
        start: turn.start,
        end: turn.end,
        step: report.moved.step,
        catch_up: report.moved.catch_up,
        weight: report.weight,
        x: action_of(setup, run.population(), player),
        ..Update::default()
    }
}

fn action_of(setup: &Setup, population: &dyn Population, player: usize) -> Vec<f64> {
    let dimension = setup.instance.game().dimension();
    population.actions()[player * dimension..][..dimension].to_vec()
}

/// The sender and number of the broadcast in each slot, but for the silent ones.
fn broadcasts_in(slots: &[u32], population: &dyn Population) -> Vec<(usize, u64)> {
    slots
        .iter()
        .filter(|&&slot| !population.is_silent(slot))
        .map(|&slot| population.message(slot))
        .map(|message| (message.sender, message.number))
        .collect()
}

/// Adds the player's estimate, and its broadcast in `slot`. Its own `arrivals` are taken off the
/// front.
fn with_messages(
    update: Update,
    setup: &Setup,
    population: &dyn Population,
    slot: u32,
    arrivals: &mut impl Iterator<Item = f64>,
) -> Update {
    let player = update.player;
    let copies = setup.graph.receivers(player).len();
    let mut arrivals: Vec<f64> = arrivals.take(copies).collect();
    let mut broadcast = Vec::new();
    if population.is_silent(slot) {
        arrivals.fill(f64::NAN);
    } else {
        broadcast.extend_from_slice(population.message(slot).fields);
    }
    Update {
        estimate: population.estimate(player).to_vec(),
        broadcast,
        arrivals,
        tracker: population.push_sum(player).map(|sum| Tracker {
            held: sum.held().to_vec(),
            contribution: sum.contribution().to_vec(),
            robust: sum.is_robust(),
            set_aside: sum.set_aside().map(<[f64]>::to_vec),
        }),
        ..update
    }
}
