//! Why a command stopped, and how it talks to the user meanwhile.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use asynag_algorithms::settings::Problem;

/// What the library's functions return.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why some work stopped. Its message names the place and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input. Nothing was written.
    #[error(transparent)]
    Input(#[from] Problem),
    /// A check failed, or the work could not be finished.
    #[error("{0}")]
    Failed(String),
    /// Ctrl-C.
    #[error("interrupted. Finished runs are stored: run the same command again to go on")]
    Interrupted,
    /// Whoever read our output, such as `head`, has had enough.
    #[error("the output was closed")]
    OutputClosed,
    /// Another MPI rank has told the user already.
    #[error("exit code {0}")]
    #[doc(hidden)]
    Silent(u8),
}

impl From<polars::prelude::PolarsError> for Error {
    fn from(error: polars::prelude::PolarsError) -> Self {
        Self::Failed(format!("cannot build a table: {error}"))
    }
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(Problem::new(message))
    }

    /// What the command line exits with: 2 for bad input, and else 1.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::OutputClosed => 0,
            Self::Failed(_) | Self::Interrupted => 1,
            Self::Input(_) => 2,
            Self::Silent(code) => *code,
        }
    }

    /// For `map_err` on writing to standard output.
    pub(crate) fn printing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::OutputClosed,
            _ => Self::Failed(format!("cannot write the output: {error}")),
        }
    }
}

/// For `map_err` on writing a file.
pub fn writing<E: Display>(path: &Path) -> impl Fn(E) -> Error {
    move |error| {
        let remedy = "Free some space or fix the permissions, then run the same command again; \
                      earlier results are whole";
        Error::Failed(format!(
            "cannot write {}: {error}. {remedy}",
            path.display()
        ))
    }
}

/// `text` with an escape such as `\u001b` for each character that would steer a terminal. A label
/// may come from a stranger, and could otherwise hide or rewrite a verdict.
pub fn visible(text: impl Display) -> String {
    let mut shown = String::new();
    for character in text.to_string().chars() {
        if steers_a_terminal(character) {
            shown += &format!("\\u{:04x}", character as u32);
        } else {
            shown.push(character);
        }
    }
    shown
}

fn steers_a_terminal(character: char) -> bool {
    let is_layout = matches!(character, '\n' | '\t');
    let turns_text_round = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    (character.is_control() && !is_layout) || turns_text_round
}

/// Prints a result to standard output.
pub fn print(text: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{}", visible(text)).map_err(Error::printing)
}

/// Prints progress to standard error. If that fails, there is nobody to tell.
pub fn tell(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", visible(text));
}

pub fn warn(text: impl Display) {
    tell(format_args!("warning: {text}"));
}
