//! Measures and wraps text in the one font that figures use, so that no system font matters.

use std::sync::LazyLock;

use ttf_parser::Face;

/// The sizes of text, in points.
pub const TITLE: f64 = 8.5;
pub const LABEL: f64 = 7.5;
pub const SMALL: f64 = 7.0;
pub const NOTE: f64 = 6.0;
/// The distance between lines, over the size.
pub const LEADING: f64 = 1.3;

static FACE: LazyLock<Option<Face<'static>>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).ok());

/// A character's width at size 1.
fn advance(c: char) -> Option<f64> {
    let face = FACE.as_ref()?;
    let units = face.glyph_hor_advance(face.glyph_index(c)?)?;
    Some(f64::from(units) / f64::from(face.units_per_em()))
}

/// A character that the font lacks counts as a square.
pub fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(|c| advance(c).unwrap_or(1.0)).sum::<f64>()
}

/// The position of the first character that does not fit. The very first always does, so that
/// wrapping ends.
fn overflow(text: &str, size: f64, room: f64) -> Option<usize> {
    let mut used = 0.0;
    for (position, c) in text.char_indices() {
        used += size * advance(c).unwrap_or(1.0);
        if used > room + 1e-6 && position > 0 {
            return Some(position);
        }
    }
    None
}

/// Breaks at spaces where it can. What does not fit in `most_lines` ends in an ellipsis.
pub fn wrap(text: &str, size: f64, room: f64, most_lines: usize) -> Vec<String> {
    let text = crate::report::escape::plain(text);
    let mut lines = Vec::new();
    let mut rest = &*text;
    while !rest.is_empty() && lines.len() < most_lines {
        let Some(limit) = overflow(rest, size, room) else {
            lines.push(rest.into());
            break;
        };
        let end = if rest[limit..].starts_with(' ') {
            limit
        } else {
            rest[..limit].rfind(' ').unwrap_or(limit)
        };
        let mut line = rest[..end].to_string();
        if lines.len() + 1 == most_lines {
            line = rest[..limit].into();
            line.pop();
            line.push('…');
        }
        lines.push(line);
        rest = rest[end..].trim_start();
    }
    lines
}
