//! The user's own options for `sbatch`, sorted by which of our jobs may have them.

use crate::error::{Error, Result};

#[derive(Default)]
pub struct Passed {
    /// For every job.
    pub common: Vec<String>,
    /// For the arrays only. The report job waits for those.
    pub dependency: Option<String>,
    /// For the first job. The others follow it to the cluster that it gets.
    pub clusters: Option<String>,
    pub test_only: bool,
}

impl Passed {
    pub fn sort(options: impl IntoIterator<Item = String>) -> Result<Self> {
        let (mut passed, mut words) = (Self::default(), options.into_iter());
        while let Some(word) = words.next() {
            let (name, attached) = match word.strip_prefix("--") {
                Some(_) => word
                    .split_once('=')
                    .map_or((&*word, None), |(name, value)| (name, Some(value))),
                None => word
                    .split_at_checked(2)
                    .map_or((&*word, None), |(name, rest)| {
                        (name, Some(rest).filter(|rest| !rest.is_empty()))
                    }),
            };
            // sbatch takes any abbreviation that is not ambiguous.
            let is = |short: &str, least: &str, long: &str| {
                name == short || (name.starts_with(least) && long.starts_with(name))
            };
            let mut value = || {
                let missing = || Error::input(format!("sbatch's {name} needs a value; add one"));
                attached
                    .map(String::from)
                    .or_else(|| words.next())
                    .ok_or_else(missing)
            };
            if is("-a", "--ar", "--array") {
                return Err(Error::input(
                    "`submit` makes the array itself; give its size with --tasks, and its \
                     throttle with --at-once",
                ));
            } else if is("--wrap", "--wr", "--wrap") {
                return Err(Error::input(
                    "`submit` writes the scripts itself; remove --wrap",
                ));
            } else if is("-d", "--dep", "--dependency") {
                passed.dependency = Some(value()?);
            } else if is("-M", "--cluster", "--clusters") {
                passed.clusters = Some(value()?);
            } else if is("--test-only", "--te", "--test-only") {
                passed.test_only = true;
            } else if !is("-Q", "--qu", "--quiet") {
                // --quiet would hide the job's id.
                passed.common.push(word);
            }
        }
        Ok(passed)
    }
}
