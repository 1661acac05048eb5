//! `list`: all that an experiment can name.

use asynag_algorithms::Registry;
use asynag_algorithms::settings::Json;

use crate::input::flow;
use crate::spec::schema;

const LONGEST_DEFAULT: usize = 50;

/// A line for each key of a schema, and of the maps under it.
fn keys(schema: &Json, prefix: &str, lines: &mut Vec<String>) {
    for (name, key) in schema["properties"]
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(_, key)| key.get("const").is_none())
    {
        let default = match key.get("default").map(flow) {
            Some(default) if default.len() > LONGEST_DEFAULT => " = a built-in list".into(),
            Some(default) if default != "{}" => format!(" = {default}"),
            _ => String::new(),
        };
        let text = |field: &str| key[field].as_str().unwrap_or_default();
        lines.push(format!(
            "      {prefix}{name}{default}  ({})\n          {}",
            text("title"),
            text("description")
        ));
        let inner = [key, &key["items"], &key["anyOf"][0]]
            .into_iter()
            .find(|inner| inner["title"] == "map");
        inner
            .into_iter()
            .for_each(|inner| keys(inner, &format!("{prefix}{name}."), lines));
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
    keys(
        &schema["properties"]["timing"]["properties"]["delay"]["anyOf"][1],
        "",
        &mut lines,
    );
    lines.push(
        "\nA parameter is a number, a distribution, {spread: [first, last]}, a list, a table or \
         {file: numbers.csv}."
            .into(),
    );
    lines.push("\nKeys of an experiment".into());
    keys(&schema, "", &mut lines);
    lines.join("\n")
}
