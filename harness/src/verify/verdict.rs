//! What `verify` has found, and its words for that.

use std::fmt;

use crate::error::visible;
use crate::folder::Manifest;
use crate::summarise::Origin;

/// How a results folder compares with what its experiment gives. It prints as the command line's
/// verdict.
#[non_exhaustive]
pub struct Verification {
    /// Each run, field or file that differs. The folder fails if there is one.
    pub differences: Vec<String>,
    /// Statistics and labels that an earlier release drew wrongly from the same runs.
    pub corrections: Vec<String>,
    /// Each cell of a formula game that an earlier release rounded differently, and whether it still
    /// agrees within the tolerance.
    pub rounded: Vec<String>,
    /// Whatever else is in the folder, and could not be confirmed.
    pub unconfirmed: Vec<String>,
    /// What the experiment gives, but was not there to check.
    pub absent: Vec<String>,
    /// What cannot be recomputed, and says nothing about the results.
    pub(super) not_results: Vec<String>,
    /// The files of plug-ins that were loaded with other contents than the folder's copies have.
    pub(super) changed_code: Vec<String>,
    pub(super) files_matched: usize,
    pub(super) runs_recomputed: usize,
    /// Whether the runs of some cell magnify rounding, so that no tolerance can confirm them.
    pub(super) has_sensitive_runs: bool,
    runs: usize,
    version: String,
    clock: Origin,
    is_strict: bool,
}

impl Verification {
    pub(super) fn new(manifest: &Manifest, is_strict: bool) -> Self {
        Self {
            differences: Vec::new(),
            corrections: Vec::new(),
            rounded: Vec::new(),
            unconfirmed: Vec::new(),
            absent: Vec::new(),
            not_results: Vec::new(),
            changed_code: Vec::new(),
            files_matched: 0,
            runs_recomputed: 0,
            has_sensitive_runs: false,
            runs: manifest
                .cells
                .iter()
                .fold(0, |sum, cell| cell.runs.saturating_add(sum)),
            version: manifest.version.clone(),
            clock: manifest.clock,
            is_strict,
        }
    }

    /// Whether nothing differs. A strict check also needs everything to be confirmed.
    pub fn passes(&self) -> bool {
        self.differences.is_empty() && (!self.is_strict || self.confirms_everything())
    }

    fn confirms_everything(&self) -> bool {
        self.corrections.is_empty() && self.rounded.is_empty() && self.unconfirmed.is_empty()
    }

    /// The verdict on a folder that cannot pass until the user gives its plug-ins.
    pub(super) fn incomplete(&self) -> String {
        self.under(&format!(
            "cannot be verified: {}",
            self.what_was_recomputed()
        ))
    }

    fn headline(&self) -> String {
        if !self.differences.is_empty() {
            if self.changed_code.is_empty() {
                return "DIFFERS".into();
            }
            return format!(
                "DIFFERS, with other code in {}",
                self.changed_code.join(", ")
            );
        }
        let lacks_runs = self.has_sensitive_runs || self.runs_recomputed < self.runs;
        let grade = if !self.passes() {
            "NOT CONFIRMED"
        } else if lacks_runs {
            "ok in part"
        } else {
            "ok"
        };
        format!("{grade}: {}", self.what_was_recomputed())
    }

    fn what_was_recomputed(&self) -> String {
        let Self {
            runs,
            runs_recomputed,
            version,
            ..
        } = self;
        if self.clock == Origin::WallClock {
            "its files are whole, but hold wall-clock measurements".into()
        } else if runs_recomputed < runs {
            format!("{runs_recomputed} of {runs} runs recomputed")
        } else if self.confirms_everything() {
            format!(
                "{runs} runs recomputed, and all {} files match",
                self.files_matched
            )
        } else if !self.rounded.is_empty() {
            format!(
                "{runs} runs recomputed. Formulas have other last digits than in asynag {version}, \
                 so these cells were compared to within {}",
                super::rounding::tolerance()
            )
        } else if !self.corrections.is_empty() {
            format!(
                "{runs} runs recomputed, and no run changed. Since asynag {version} wrote it, \
                 these were corrected; run the experiment again before you cite them"
            )
        } else {
            format!("{runs} runs recomputed, and no run changed, but not every file is confirmed")
        }
    }

    /// All findings, a line each, under a headline.
    fn under(&self, headline: &str) -> String {
        let mut lines = vec![headline.to_string()];
        for (lead, findings) in [
            ("", &self.differences),
            ("", &self.rounded),
            ("corrected: ", &self.corrections),
            ("not confirmed: ", &self.unconfirmed),
        ] {
            lines.extend(findings.iter().map(|finding| format!("{lead}{finding}")));
        }
        for (lead, names) in [
            ("not there to check", &self.absent),
            ("no results, so not checked", &self.not_results),
        ] {
            if !names.is_empty() {
                lines.push(format!("{lead}: {}", names.join(", ")));
            }
        }
        visible(lines.join("\n  "))
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.under(&self.headline()))
    }
}
