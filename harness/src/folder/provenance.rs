//! `provenance.json`: all that may differ between two executions.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Instant, SystemTime};

use serde::{Deserialize, Serialize};

use crate::work::RunCounts;

pub const PROVENANCE: &str = "provenance.json";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    date: String,
    host: Option<String>,
    platform: String,
    commit: Option<String>,
    command: Vec<String>,
    /// The experiment file, relative to the results folder so that the two can move together.
    pub source: String,
    threads: usize,
    wall_seconds: f64,
    simulated_runs: usize,
    cached_runs: usize,
    /// That of `curves.parquet`. The manifest leaves that file out, as it is seldom passed on.
    pub parquet_digest: Option<String>,
}

/// The first line that a command prints, if the command exists and succeeds.
fn first_line(command: &mut Command) -> Option<String> {
    let output = command
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .next()
        .map(String::from)
}

/// The way from the folder `from` to `path`.
fn relative(path: &Path, from: &Path) -> Option<PathBuf> {
    let path = path.canonicalize().ok()?;
    let from = from.canonicalize().ok()?;
    let common = path
        .components()
        .zip(from.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = from
        .components()
        .skip(common)
        .map(|_| std::path::Component::ParentDir);
    Some(up.chain(path.components().skip(common)).collect())
}

impl Provenance {
    pub fn now(source: Option<&Path>, results: &Path, started: Instant, counts: RunCounts) -> Self {
        let beside = source
            .and_then(Path::parent)
            .filter(|folder| folder.is_dir())
            .unwrap_or(Path::new("."));
        Self {
            date: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            host: first_line(&mut Command::new("hostname")),
            platform: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            commit: first_line(
                Command::new("git")
                    .args(["rev-parse", "HEAD"])
                    .current_dir(beside),
            ),
            command: std::env::args_os()
                .map(|word| word.to_string_lossy().into())
                .collect(),
            source: source
                .and_then(|source| relative(source, results))
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            threads: rayon::current_num_threads(),
            wall_seconds: started.elapsed().as_secs_f64(),
            simulated_runs: counts.simulated,
            cached_runs: counts.cached,
            parquet_digest: None,
        }
    }

    pub fn read(results: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(results.join(PROVENANCE)).ok()?).ok()
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}
