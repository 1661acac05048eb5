//! What is wrong with an input, and where.

use std::fmt;

use super::{Node, Place};

/// Bad input: the file, the line, the key, and what would be right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    place: Place,
    key: String,
    message: String,
}

impl Problem {
    /// A problem whose place the caller will fill in.
    pub fn new(message: impl Into<String>) -> Self {
        Self::at(&Place::default(), message)
    }

    /// A problem at a known place.
    pub fn at(place: &Place, message: impl Into<String>) -> Self {
        Self {
            place: place.clone(),
            key: String::new(),
            message: message.into(),
        }
    }

    /// `node` is not what was expected.
    pub fn expected(what: impl fmt::Display, node: &Node) -> Self {
        Self::at(
            &node.place,
            format!("expected {what}, found {}", node.describe()),
        )
    }

    /// Puts `key` in front of the problem's dotted path.
    #[must_use]
    pub fn under(mut self, key: &str) -> Self {
        let dot = if self.key.is_empty() || self.key.starts_with('[') {
            ""
        } else {
            "."
        };
        self.key = format!("{key}{dot}{}", self.key);
        self
    }

    /// Gives the problem a place, unless it has one.
    #[must_use]
    pub fn or_at(mut self, place: &Place) -> Self {
        if self.place.source.is_empty() {
            self.place = place.clone();
        }
        self
    }

    /// What is wrong, without the place and the key.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Adds a remark in brackets.
    #[must_use]
    pub fn noting(mut self, remark: impl fmt::Display) -> Self {
        self.message = format!("{} ({remark})", self.message);
        self
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.place.source.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        if !self.key.is_empty() {
            write!(f, "{}: ", self.key)?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// The remedy for an unknown name: the nearest known one, or else all of them.
pub fn suggest<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    /// More names than this would bury the message.
    const MOST_LISTED: usize = 24;
    let known: Vec<&str> = known.into_iter().collect();
    // Cutting a long name short bounds the cost of the comparison.
    let given: String = given.to_lowercase().chars().take(64).collect();
    let Some(nearest) = known.iter().min_by_key(|name| edits(&given, name)) else {
        return "there is none to choose from".into();
    };
    let edits = edits(&given, nearest);
    let is_close = edits <= given.len().div_ceil(3) && edits < nearest.len();
    if is_close {
        format!("did you mean `{nearest}`?")
    } else if known.len() > MOST_LISTED {
        format!("choose from {}, …", known[..MOST_LISTED].join(", "))
    } else {
        format!("choose from {}", known.join(", "))
    }
}

/// How many letters must be added, dropped, changed or swapped to turn `given` into `name`.
fn edits(given: &str, name: &str) -> usize {
    strsim::damerau_levenshtein(given, &name.to_lowercase())
}
