//! The releases that can have written a results folder, and what each of them wrote.

use super::manifest::{FORMAT_VERSION, Manifest, SOFTWARE, STATISTICS_VERSION};
use super::names::CODE;
use super::saved_experiment;
use crate::plan::SOLVER_VERSION;
use crate::simulate::NUMERICS_VERSION;
use crate::spec::Solver;

/// A release, with the version numbers that it puts in a manifest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Release {
    pub version: &'static str,
    pub numerics: u64,
    pub statistics: u64,
    pub solver: u64,
    /// Tables that it did not write, or not for every experiment that gets them today.
    later_tables: &'static [&'static str],
}

const EARLIER: [Release; 3] = [
    Release {
        version: "0.1.0",
        numerics: 1,
        statistics: 1,
        solver: 1,
        later_tables: &["claims.csv", "players.csv"],
    },
    Release {
        version: "0.2.0",
        numerics: 1,
        statistics: 2,
        solver: 1,
        later_tables: &["players.csv"],
    },
    Release {
        version: "0.3.0",
        numerics: 2,
        statistics: 2,
        solver: 2,
        later_tables: &[],
    },
];

impl Release {
    /// This build.
    pub const CURRENT: Self = Self {
        version: env!("CARGO_PKG_VERSION"),
        numerics: NUMERICS_VERSION,
        statistics: STATISTICS_VERSION,
        solver: SOLVER_VERSION,
        later_tables: &[],
    };

    /// The release that wrote a manifest, or why none can have.
    pub fn of(manifest: &Manifest) -> Result<Self, String> {
        let mut all = EARLIER.into_iter().chain([Self::CURRENT]);
        let named = all.find(|release| release.version == manifest.version);
        let Some(release) = named.filter(|_| manifest.software == SOFTWARE) else {
            return Err(format!(
                "it names {} {}, which asynag {} does not know. If that is a later release, \
                 upgrade",
                manifest.software,
                manifest.version,
                Self::CURRENT.version
            ));
        };
        for (field, stated, own) in [
            ("format_version", manifest.format_version, FORMAT_VERSION),
            (
                "numerics_version",
                manifest.numerics_version,
                release.numerics,
            ),
            (
                "statistics_version",
                manifest.statistics_version,
                release.statistics,
            ),
            ("solver_version", manifest.solver_version, release.solver),
        ] {
            if stated != own {
                return Err(format!(
                    "`{field}` is {stated}, but asynag {} writes {own}",
                    release.version
                ));
            }
        }
        Ok(release)
    }

    pub fn is_current(self) -> bool {
        self == Self::CURRENT
    }

    /// Whether it wrote `inf` for a measure that has no value.
    pub fn calls_undefined_infinite(self) -> bool {
        self.version == "0.3.0"
    }

    pub fn has_old_statistics(self) -> bool {
        self.statistics < STATISTICS_VERSION
    }

    /// The solver that finds the x* that this release found.
    pub fn solver(self) -> Solver {
        if self.solver < SOLVER_VERSION {
            Solver::Patient
        } else {
            Solver::Current
        }
    }

    /// Whether its folders hold the experiment file and the code, and its manifests describe each
    /// cell's gap and tuning.
    pub fn saves_whole_study(self) -> bool {
        !EARLIER.contains(&self)
    }

    /// Whether this release never wrote a file of this name.
    pub fn never_writes(self, name: &str) -> bool {
        let is_new = saved_experiment::is_named(name) || name.starts_with(CODE);
        is_new && !self.saves_whole_study()
    }

    /// Whether a folder of this release may lack a file that today's build writes.
    pub fn may_lack(self, name: &str) -> bool {
        self.never_writes(name) || self.later_tables.contains(&name)
    }
}
