//! From JSON to YAML.

use asynag_algorithms::settings::{Json, parse_number};

/// A list or a map that is longer than this on one line gets a line for each item.
const WIDTH: usize = 80;

/// YAML on one line.
pub fn flow(json: &Json) -> String {
    match json {
        Json::String(text) => plain_or_quoted(text),
        Json::Array(items) => format!(
            "[{}]",
            items.iter().map(flow).collect::<Vec<_>>().join(", ")
        ),
        Json::Object(map) => {
            let entries: Vec<String> = map
                .iter()
                .map(|(key, value)| format!("{}: {}", plain_or_quoted(key), flow(value)))
                .collect();
            format!("{{{}}}", entries.join(", "))
        }
        _ => json.to_string(),
    }
}

fn plain_or_quoted(text: &str) -> String {
    let starts_well = text.starts_with(char::is_alphanumeric) || parse_number(text).is_some();
    let plain = text
        .chars()
        .all(|c| c.is_alphanumeric() || " ._-/+".contains(c))
        && text.trim() == text;
    if starts_well && plain && !text.eq_ignore_ascii_case("null") {
        text.into()
    } else {
        quoted(text)
    }
}

/// Text in double quotes. Whatever cannot be seen is escaped, as reading a file tidies that away.
fn quoted(text: &str) -> String {
    let mut escaped = String::new();
    for c in Json::from(text).to_string().chars() {
        let is_odd_space = (c.is_whitespace() && c != ' ') || matches!(c, '\u{200b}' | '\u{feff}');
        if c.is_control() || is_odd_space || matches!(c, '\u{fffe}' | '\u{ffff}') {
            escaped += &format!("\\u{:04x}", c as u32);
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// YAML for any reader of YAML. A number may be spelt in another way than it was written.
pub fn to_yaml(json: &Json) -> String {
    serde_norway::to_string(json).unwrap_or_else(|_| flow(json))
}

/// YAML from which our own reader gives the same document back, letter for letter.
pub fn to_exact_yaml(json: &Json) -> String {
    block(json).iter().map(|line| format!("{line}\n")).collect()
}

/// The lines of a list or a map.
fn block(json: &Json) -> Vec<String> {
    let mut lines = Vec::new();
    for (key, value) in json.as_object().into_iter().flatten() {
        lines.extend(item_lines(&format!("{}:", plain_or_quoted(key)), value));
    }
    for item in json.as_array().into_iter().flatten() {
        lines.extend(item_lines("-", item));
    }
    lines
}

/// The lines of one item, which follows a key or a dash.
fn item_lines(lead: &str, value: &Json) -> Vec<String> {
    let on_one_line = flow(value);
    let is_nested = |item: &Json| item.is_array() || item.is_object();
    // A row of numbers stays a row, however long it is.
    let can_be_split = value.is_object()
        || value
            .as_array()
            .is_some_and(|items| items.iter().any(is_nested));
    if on_one_line.len() <= WIDTH || !can_be_split {
        return vec![format!("{lead} {on_one_line}")];
    }
    let mut lines: Vec<String> = block(value)
        .iter()
        .map(|line| format!("  {line}"))
        .collect();
    if lead == "-" {
        lines[0].replace_range(..1, lead);
    } else {
        lines.insert(0, lead.into());
    }
    lines
}

#[cfg(test)]
mod tests {
    use asynag_algorithms::settings::{Node, Place, json};
    use proptest::prelude::*;

    use super::*;
    use crate::input::{decode, parse_yaml};

    fn documents() -> impl Strategy<Value = Json> {
        let awkward = "[a-z0-9 .:#'\"\\\\\n\t~&*,{}+\u{a0}\u{85}\u{2028}\u{feff}\u{200b}é-]{0,12}";
        let scalar = prop_oneof![
            Just(Json::Null),
            any::<f64>().prop_map(Json::from),
            any::<String>().prop_map(Json::from),
            awkward.prop_map(Json::from),
        ];
        scalar.prop_recursive(4, 40, 6, |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..6).prop_map(Json::from),
                prop::collection::btree_map("[a-z][a-z0-9:.#]{0,8}", inner, 0..6)
                    .prop_map(Json::from_iter),
            ]
        })
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn a_document_is_read_back_letter_for_letter(value in documents()) {
            let document = Node::from_json(&json!({"key": value}), &Place::default()).to_json();
            let text = decode(to_exact_yaml(&document).as_bytes()).unwrap();
            prop_assert_eq!(parse_yaml(&text, "e", true).unwrap().to_json(), document);
        }
    }
}
