//! `list`: all that an experiment can name. It is read off the JSON Schema, so the two cannot
//! disagree.

use asynag_algorithms::Registry;
use asynag_algorithms::settings::Json;

use crate::input::flow;
use crate::spec::schema;

/// A longer default would not fit on its line.
const LONGEST_DEFAULT: usize = 50;

/// Adds an entry for each key of a schema, and for the keys of the maps under it.
fn keys(schema: &Json, prefix: &str, lines: &mut Vec<String>) {
    for (name, key) in schema["properties"].as_object().into_iter().flatten() {
        // A constant is the `kind`, which the heading has named.
        if key.get("const").is_some() {
            continue;
        }
        let default = match key.get("default").map(flow) {
            Some(default) if default.len() > LONGEST_DEFAULT => " = a built-in list".into(),
            Some(default) if default != "{}" => format!(" = {default}"),
            _ => String::new(),
        };
        let kind = key["title"].as_str().unwrap_or_default();
        let description = key["description"].as_str().unwrap_or_default();
        lines.push(format!(
            "      {prefix}{name}{default}  ({kind})\n          {description}"
        ));
        // The key may hold a map, a list of maps, or a map as the first of several forms.
        let forms = [key, &key["items"], &key["anyOf"][0]];
        if let Some(map) = forms.into_iter().find(|form| form["title"] == "map") {
            keys(map, &format!("{prefix}{name}."), lines);
        }
    }
}

pub fn list(registry: &Registry) -> String {
    let schema = schema(registry);
    let mut lines = Vec::new();
    for (heading, section) in [
        ("Variants", "algorithm"),
        ("Games", "game"),
        ("Networks", "network"),
    ] {
        lines.push(format!("{heading} ({section}.kind)"));
        for kind in schema["properties"][section]["anyOf"]
            .as_array()
            .into_iter()
            .flatten()
        {
            if let (Some(name), Some(summary)) =
                (kind["title"].as_str(), kind["description"].as_str())
            {
                lines.push(format!("  {name}: {summary}"));
                keys(kind, "", &mut lines);
            }
        }
        lines.push(String::new());
    }
    lines.push(
        "Distributions (each takes an optional `min` and `max`; a bare number is a constant)"
            .into(),
    );
    // Any key that takes a distribution lists them all, as its second form.
    let delay = &schema["properties"]["timing"]["properties"]["delay"];
    keys(&delay["anyOf"][1], "", &mut lines);
    lines.push(
        "\nA parameter is a number, a distribution, {spread: [first, last]}, a list, a table or \
         {file: numbers.csv}."
            .into(),
    );
    lines.push("\nKeys of an experiment".into());
    keys(&schema, "", &mut lines);
    lines.join("\n")
}
