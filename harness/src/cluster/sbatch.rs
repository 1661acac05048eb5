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

/// One word of a command line: `--time=5`, `-t5`, or a name alone.
struct Word<'a> {
    name: &'a str,
    attached: Option<&'a str>,
}

impl<'a> Word<'a> {
    fn split(word: &'a str) -> Self {
        let parts = if word.starts_with("--") {
            word.split_once('=')
        } else {
            word.split_at_checked(2)
                .filter(|(_, rest)| !rest.is_empty())
        };
        match parts {
            Some((name, value)) => Self {
                name,
                attached: Some(value),
            },
            None => Self {
                name: word,
                attached: None,
            },
        }
    }

    /// sbatch takes any abbreviation of a `long` name that is not ambiguous. `least` is the
    /// shortest of those.
    fn abbreviates(&self, least: &str, long: &str) -> bool {
        self.name.starts_with(least) && long.starts_with(self.name)
    }

    /// The attached value, or else the next word.
    fn value(&self, rest: &mut impl Iterator<Item = String>) -> Result<String> {
        let value = self.attached.map(String::from).or_else(|| rest.next());
        value.ok_or_else(|| Error::input(format!("sbatch's {} needs a value; add one", self.name)))
    }
}

impl Passed {
    pub fn sort(options: impl IntoIterator<Item = String>) -> Result<Self> {
        let mut passed = Self::default();
        let mut rest = options.into_iter();
        while let Some(text) = rest.next() {
            let word = Word::split(&text);
            if word.name == "-a" || word.abbreviates("--ar", "--array") {
                return Err(Error::input(
                    "`submit` makes the array itself; give its size with --tasks, and its \
                     throttle with --at-once",
                ));
            } else if word.abbreviates("--wr", "--wrap") {
                return Err(Error::input(
                    "`submit` writes the scripts itself; remove --wrap",
                ));
            } else if word.name == "-d" || word.abbreviates("--dep", "--dependency") {
                passed.dependency = Some(word.value(&mut rest)?);
            } else if word.name == "-M" || word.abbreviates("--cluster", "--clusters") {
                passed.clusters = Some(word.value(&mut rest)?);
            } else if word.abbreviates("--te", "--test-only") {
                passed.test_only = true;
            } else if word.name == "-Q" || word.abbreviates("--qu", "--quiet") {
                // It is dropped, as it would hide the job's id.
            } else {
                passed.common.push(text);
            }
        }
        Ok(passed)
    }
}
