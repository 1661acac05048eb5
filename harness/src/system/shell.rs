//! Words for commands that we print or hand to a shell.

use std::path::{Path, PathBuf, absolute};

use crate::error::{Error, Result};

/// `word` as a POSIX shell reads it back, whatever it contains.
pub fn quote(word: &str) -> String {
    let safe = !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_./=:,+@".contains(c));
    if safe {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// How to start this program again.
pub struct Program {
    /// The words that start it, unless it is an executable of its own.
    pub launcher: Option<Vec<String>>,
    pub plug_ins: Vec<PathBuf>,
}

/// An absolute path as text, for another process on another machine.
pub fn spelt_out(path: &Path) -> Result<String> {
    let text = absolute(path)
        .ok()
        .and_then(|path| path.to_str().map(String::from));
    text.ok_or_else(|| {
        Error::input(format!(
            "{} cannot be written into a script; use a path in UTF-8",
            path.display()
        ))
    })
}

impl Program {
    /// The start of a command line. `executable` is used unless there is a launcher.
    fn starting(&self, executable: String) -> Result<String> {
        let mut words = self.launcher.clone().unwrap_or_else(|| vec![executable]);
        for path in &self.plug_ins {
            words.push(format!("--plugin={}", spelt_out(path)?));
        }
        Ok(words
            .iter()
            .map(|word| quote(word))
            .collect::<Vec<_>>()
            .join(" "))
    }

    /// For a command that the user is to type.
    pub fn as_typed(&self) -> Result<String> {
        self.starting(
            std::env::args_os()
                .next()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
        )
    }

    /// For a script that may run in another folder, on another machine.
    pub fn for_scripts(&self) -> Result<String> {
        let executable = std::env::current_exe()
            .map_err(|error| Error::Failed(format!("cannot find the running program: {error}")))?;
        self.starting(spelt_out(&executable)?)
    }
}
