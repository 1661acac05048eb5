//! Plays short runs of plug-ins twice, to see whether a run depends on anything but its seed.
//!
//! The second time, other runs come first. Code that keeps state between runs, or that draws
//! unseeded random numbers, then gives another result. Whatever the rehearsal changed is put back.

use std::collections::BTreeMap;
use std::sync::Arc;

use asynag_algorithms::driver::{PlugIn, Trust, in_host};

use crate::error::Result;
use crate::plan::{Plan, Setup};
use crate::simulate::outcome_of;
use crate::system::interrupt;

/// The most setups of one cast that are rehearsed.
const MOST_SETUPS: usize = 32;

/// A setup, and the cell that it belongs to.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub cell: usize,
    pub setup: &'a Setup,
}

/// Setups that use the same plug-ins.
pub struct Cast<'a> {
    pub plug_ins: &'a [Arc<PlugIn>],
    pub parts: Vec<Part<'a>>,
}

/// What playing some runs twice has shown.
struct Finding {
    are_alike: bool,
    /// The names of the state that the runs changed.
    changed: Vec<String>,
}

/// Tells casts apart.
pub fn names_of(plug_ins: &[Arc<PlugIn>]) -> String {
    let names: Vec<String> = plug_ins
        .iter()
        .map(|one| format!("`{}`", one.name))
        .collect();
    names.join(" with ")
}

pub fn casts(plan: &Plan) -> Vec<Cast<'_>> {
    let mut casts = BTreeMap::new();
    for (cell, one) in plan.cells.iter().enumerate() {
        for setup in one.candidates.iter().map(|candidate| &*candidate.setup) {
            if !setup.plug_ins.is_empty() {
                let cast = casts
                    .entry(names_of(&setup.plug_ins))
                    .or_insert_with(|| Cast {
                        plug_ins: &setup.plug_ins,
                        parts: Vec::new(),
                    });
                cast.parts.push(Part { cell, setup });
            }
        }
    }
    casts.into_values().collect()
}

/// The digest of a run. A run that fails has none, and is reported when it is played for real.
pub fn digest_of(setup: &Setup, run: u64) -> Result<Option<blake3::Hash>> {
    let outcome = outcome_of(setup, run)?;
    interrupt::check()?;
    Ok(outcome.ok().map(|record| record.digest_of_all()))
}

impl Cast<'_> {
    /// Lowers the trust in plug-ins that do not repeat themselves.
    ///
    /// State may take a while to matter. So if the short runs change some, and the rehearsal must
    /// be `thorough`, a whole run is tried too.
    pub fn rehearse(&self, thorough: bool) -> Result<()> {
        in_host(self.plug_ins, || {
            for plug_in in self.plug_ins {
                plug_in.host.note_state();
            }
            let verdict = self.why_unrepeatable(thorough);
            self.rewind();
            if let Some(why) = verdict? {
                let warning = format!(
                    "runs of {} cannot be repeated from their seed: {why}. They are played in \
                     order on one core, and are not stored",
                    names_of(self.plug_ins)
                );
                for plug_in in self.plug_ins {
                    plug_in.distrust(Trust::Unrepeatable(warning.clone()));
                }
            }
            Ok(())
        })
    }

    fn why_unrepeatable(&self, thorough: bool) -> Result<Option<String>> {
        if !self.plug_ins.iter().all(|one| one.host.builds_alike()) {
            let why = "the same settings gave two different games. Declare random numbers with \
                       asynag.parameter, or seed them within `setup`";
            return Ok(Some(why.into()));
        }
        // These are evenly spread, from the last back.
        let stride = self.parts.len().div_ceil(MOST_SETUPS);
        let chosen = self.parts.iter().rev().step_by(stride);
        let short: Vec<Setup> = chosen.map(|part| part.setup.shortened()).collect();
        let mut finding = self.play_twice(&short)?;
        if thorough && finding.are_alike && !finding.changed.is_empty() {
            finding = self.play_twice(&[self.last().setup.clone()])?;
        }
        Ok((!finding.are_alike).then(|| explanation(&finding.changed)))
    }

    fn play_twice(&self, setups: &[Setup]) -> Result<Finding> {
        self.rewind();
        let mut first_digests = Vec::new();
        for setup in setups {
            first_digests.push(digest_of(setup, 0)?);
        }
        let changed = self.rewind();
        let mut are_alike = true;
        for (setup, first) in setups.iter().zip(first_digests).rev() {
            if first.is_some() && are_alike {
                digest_of(setup, 1)?;
                are_alike = digest_of(setup, 0)? == first;
            }
        }
        Ok(Finding { are_alike, changed })
    }

    pub fn rewind(&self) -> Vec<String> {
        self.plug_ins
            .iter()
            .flat_map(|one| one.host.rewind())
            .collect()
    }

    pub fn last(&self) -> Part<'_> {
        self.parts[self.parts.len() - 1]
    }

    pub fn is_repeatable(&self) -> bool {
        self.plug_ins
            .iter()
            .all(|one| !matches!(one.trust(), Trust::Unrepeatable(_)))
    }
}

fn explanation(changed: &[String]) -> String {
    const MOST_NAMED: usize = 3;
    let names: Vec<String> = changed
        .iter()
        .take(MOST_NAMED)
        .map(|name| format!("`{name}`"))
        .collect();
    let suspects = if names.is_empty() {
        String::new()
    } else {
        format!(", and changed {}", names.join(", "))
    };
    format!(
        "one run gave two different results{suspects}. Keep a player's state on `self` and none in \
         a game, and take random numbers from `me.random`"
    )
}
