//! One job for Slurm, and how it is handed to `sbatch`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::system::shell::quote;

pub struct Job {
    /// The options for `sbatch`.
    pub options: Vec<String>,
    pub script: String,
}

/// What `sbatch` answers.
pub struct Submitted {
    pub id: String,
    /// Only a site with several clusters names one.
    pub cluster: Option<String>,
}

/// Fails if there is no `sbatch` to run.
pub fn check_sbatch() -> Result<()> {
    Command::new("sbatch")
        .arg("--version")
        .output()
        .map_err(not_found)?;
    Ok(())
}

fn not_found(error: std::io::Error) -> Error {
    Error::Failed(format!(
        "cannot run sbatch: {error}. Submit from a machine with Slurm, or see the scripts with \
         --dry-run"
    ))
}

impl Job {
    /// The script, with the command that submits it as a comment.
    pub fn describe(&self) -> String {
        let command: Vec<String> = self
            .options
            .iter()
            .map(|option| quote(option).replace('\n', "\n# "))
            .collect();
        self.script
            .replacen('\n', &format!("\n# sbatch {}\n", command.join(" ")), 1)
    }

    pub fn submit(&self) -> Result<Submitted> {
        let answer = self.hand_over()?;
        // With --parsable, the last line is `ID` or `ID;CLUSTER`. A site's wrapper may put words
        // around the id.
        let mut fields = answer.lines().last().unwrap_or_default().split(';');
        let mut words = fields.next().unwrap_or_default().split(' ');
        let Some(id) = words.find(|word| word.parse::<u64>().is_ok()) else {
            return Err(Error::Failed(
                "sbatch gave no job id, though it may have submitted the job; look with squeue"
                    .into(),
            ));
        };
        Ok(Submitted {
            id: id.into(),
            cluster: fields.next().map(|cluster| cluster.trim().into()),
        })
    }

    /// Returns what sbatch prints.
    pub fn hand_over(&self) -> Result<String> {
        // That variable would make an array of the report job too.
        let mut sbatch = Command::new("sbatch")
            .args(&self.options)
            .env_remove("SBATCH_ARRAY_INX")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(not_found)?;
        if let Some(mut input) = sbatch.stdin.take() {
            // If sbatch refuses its options it stops reading, and its status tells.
            let _ = input.write_all(self.script.as_bytes());
        }
        let output = sbatch.wait_with_output().map_err(not_found)?;
        if !output.status.success() {
            return Err(Error::Failed(
                "sbatch refused the job; correct the options that it names above".into(),
            ));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }
}
