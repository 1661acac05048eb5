//! Keeps a user's words plain text in each format, where they could otherwise be read as markup or
//! a formula.

use asynag_algorithms::settings::parse_number;

/// On one line, with nothing that XML or a terminal forbids.
pub fn plain(text: &str) -> String {
    let spaced: String = text
        .chars()
        .map(|c| if is_forbidden(c) { ' ' } else { c })
        .collect();
    spaced.trim().into()
}

fn is_forbidden(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

pub fn html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in plain(text).chars() {
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// For a note in Markdown. Its own marks stay, but a label in it cannot open a tag or a link.
pub fn markup(text: &str) -> String {
    text.replace('<', "&lt;").replace("](", "]\\(")
}

/// A leading apostrophe keeps a spreadsheet from running the text as a formula.
pub fn csv(text: &str) -> String {
    let text = plain(text);
    if text.starts_with(['=', '+', '-', '@']) && parse_number(&text).is_none() {
        format!("'{text}")
    } else {
        text
    }
}

/// Undoes `csv`, and if `widened` also `pgfplots`.
pub fn from_csv(field: &str, widened: bool) -> String {
    let text = field
        .strip_prefix('\'')
        .filter(|rest| csv(rest) == field)
        .unwrap_or(field);
    if widened {
        text.chars().map(narrow).collect()
    } else {
        text.into()
    }
}

/// The characters that TeX or pgfplots would not read as part of a field.
const TEX_SPECIALS: &str = ",\"%#{}\\~^&$";
/// Unicode has a full-width form of each printable ASCII character, this far above it.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

fn widen(c: char) -> char {
    let wide = char::from_u32(c as u32 + FULL_WIDTH_OFFSET);
    wide.filter(|_| TEX_SPECIALS.contains(c)).unwrap_or(c)
}

fn narrow(c: char) -> char {
    let ascii = (c as u32)
        .checked_sub(FULL_WIDTH_OFFSET)
        .and_then(char::from_u32);
    ascii
        .filter(|&ascii| TEX_SPECIALS.contains(ascii))
        .unwrap_or(c)
}

/// TeX reads a table as source, so its special characters become their full-width forms.
pub fn pgfplots(text: &str) -> String {
    let text = plain(text);
    if text.is_empty() {
        "?".into()
    } else {
        text.chars().map(widen).collect()
    }
}
