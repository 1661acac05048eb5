//! Decides where the runs of plug-ins are played, and tells the user what cannot be trusted.

use std::collections::BTreeSet;
use std::sync::Arc;

use asynag_algorithms::driver::{PlugIn, Trust, in_host};

use super::doubts::{doubts_here, note_doubts};
use super::elsewhere::{self, Length, Reply};
use super::job::Job;
use super::progress::Watcher;
use super::rehearsal::{self, Cast, names_of};
use crate::error::Result;
use crate::plan::{Plan, Setup};
use crate::simulate::{Outcome, outcome_of};
use crate::system::interrupt;

/// A plan's plug-ins, once they have been rehearsed.
#[derive(Default)]
pub struct PlugInRuns {
    plug_ins: Vec<Arc<PlugIn>>,
    /// The experiment as other processes get it.
    packed: Vec<u8>,
    /// The casts whose runs go to other processes.
    travelling: BTreeSet<String>,
    /// The warnings that the user has had.
    told: BTreeSet<String>,
}

/// Rehearses a plan's plug-ins, for a caller that must know before any run whether to trust them.
pub fn rehearse(plan: &Plan) -> Result<()> {
    for cast in rehearsal::casts(plan) {
        cast.rehearse(false)?;
        note_doubts(cast.plug_ins, doubts_here(cast.plug_ins));
    }
    Ok(())
}

/// Why some runs of a plan cannot be stored, if anything has shown that so far.
pub fn why_unstorable(plan: &Plan) -> Option<String> {
    plan.plug_ins().iter().find_map(|one| match one.trust() {
        Trust::Full => None,
        Trust::Unstorable(why) | Trust::Unrepeatable(why) => Some(why),
    })
}

impl PlugInRuns {
    /// Rehearses every cast, and tries it in another process if there are several `threads`.
    pub fn rehearse(
        plan: &Plan,
        threads: usize,
        will_store: bool,
        watcher: &dyn Watcher,
    ) -> Result<Self> {
        let mut runs = Self::default();
        for cast in rehearsal::casts(plan) {
            let may_travel = threads > 1 && cast.plug_ins[0].host.has_other_processes();
            cast.rehearse(will_store || may_travel)?;
            note_doubts(cast.plug_ins, doubts_here(cast.plug_ins));
            runs.plug_ins.extend_from_slice(cast.plug_ins);
            if !may_travel || !cast.is_repeatable() {
                continue;
            }
            if runs.packed.is_empty() {
                runs.packed = elsewhere::pack(plan);
            }
            let names = names_of(cast.plug_ins);
            match runs.obstacle_to_travel(&cast)? {
                Some(why) => watcher.warn(format!("runs of {names} are played on one core: {why}")),
                None => drop(runs.travelling.insert(names)),
            }
        }
        Ok(runs)
    }

    /// Another process must give the very numbers that this one gives.
    fn obstacle_to_travel(&self, cast: &Cast) -> Result<Option<String>> {
        let part = cast.last();
        let here = rehearsal::digest_of(&part.setup.shortened(), 0)?;
        cast.rewind();
        let reply = elsewhere::simulate(&self.packed, part.cell, part.setup, 0, Length::Short);
        interrupt::check()?;
        Ok(match reply {
            Reply::Played { outcome, .. } => {
                let there = outcome.ok().map(|record| record.digest_of_all());
                (there != here)
                    .then(|| "another process gets other numbers from the same code".into())
            }
            Reply::Unfit(why) => Some(format!("the code cannot be sent to another process: {why}")),
            Reply::Failed(why) => Some(why),
        })
    }

    /// Whether a setup's runs go to other processes.
    pub fn travels(&self, setup: &Setup) -> bool {
        self.travelling.contains(&names_of(&setup.plug_ins))
    }

    pub fn play(&self, &Job { cell, setup, run }: &Job) -> Result<Outcome> {
        let outcome = match self.play_elsewhere(cell, setup, run) {
            Some(outcome) => outcome,
            None => in_host(&setup.plug_ins, || {
                let outcome = outcome_of(setup, run);
                note_doubts(&setup.plug_ins, doubts_here(&setup.plug_ins));
                outcome
            })?,
        };
        // Being stopped is no fault of the run.
        interrupt::check()?;
        Ok(outcome)
    }

    /// `None` if the run must be played here. That is also so if the code failed there, because the
    /// user gets a better traceback if it fails here.
    fn play_elsewhere(&self, cell: usize, setup: &Setup, run: u64) -> Option<Outcome> {
        if !self.travels(setup) {
            return None;
        }
        match elsewhere::simulate(&self.packed, cell, setup, run, Length::Whole) {
            Reply::Played { outcome, doubts } => {
                note_doubts(&setup.plug_ins, doubts);
                outcome.ok().map(Ok)
            }
            Reply::Unfit(_) => None,
            Reply::Failed(why) => Some(Err(why)),
        }
    }

    /// Warns once of each plug-in that cannot be trusted.
    pub fn warn_of_distrust(&mut self, will_store: bool, watcher: &dyn Watcher) {
        for plug_in in &self.plug_ins {
            let warning = match plug_in.trust() {
                Trust::Unrepeatable(warning) => warning,
                Trust::Unstorable(warning) if will_store => warning,
                _ => continue,
            };
            if self.told.insert(warning.clone()) {
                watcher.warn(warning);
            }
        }
    }
}
