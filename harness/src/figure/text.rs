//! Measures and wraps text in the one font that figures use, so that no system font matters.

use std::sync::LazyLock;

use ttf_parser::Face;

pub const TITLE: f64 = 8.5;
pub const LABEL: f64 = 7.5;
pub const SMALL: f64 = 7.0;
pub const NOTE: f64 = 6.0;
/// The distance between lines, over the size.
pub const LEADING: f64 = 1.3;

static FACE: LazyLock<Option<Face<'static>>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).ok());

pub fn width(text: &str, size: f64) -> f64 {
    let advance = |c: char| {
        let face = FACE.as_ref()?;
        Some(
            f64::from(face.glyph_hor_advance(face.glyph_index(c)?)?)
                / f64::from(face.units_per_em()),
        )
    };
    size * text.chars().map(|c| advance(c).unwrap_or(1.0)).sum::<f64>()
}

/// Breaks at spaces where it can. What does not fit in `most_lines` ends in an ellipsis.
pub fn wrap(text: &str, size: f64, room: f64, most_lines: usize) -> Vec<String> {
    let text = crate::report::escape::plain(text);
    let (mut lines, mut rest) = (Vec::new(), &*text);
    while !rest.is_empty() && lines.len() < most_lines {
        let mut used = 0.0;
        let overflow = rest.char_indices().find(|&(at, c)| {
            used += width(c.encode_utf8(&mut [0; 4]), size);
            used > room + 1e-6 && at > 0
        });
        let Some((limit, _)) = overflow else {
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
