//! The examples in the documents and the shipped experiments stay valid.

use std::fs;
use std::path::{Path, PathBuf};

use crate::study::{Output, Study, files};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A fenced block of a page.
struct Block {
    language: String,
    /// The name under which the page tells its reader to save it.
    file: Option<String>,
    text: String,
}

fn blocks(page: &Path) -> Vec<Block> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .map(|block| {
            let (info, text) = block.split_once('\n').unwrap();
            let mut words = info.split(' ').map(String::from);
            Block {
                language: words.next().unwrap(),
                file: words.next(),
                text: text.into(),
            }
        })
        .collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files(&root().join("docs"));
    pages.push(root().join("README.md"));
    pages
}

/// Whether `text` is what is `shown`, in which each `…` stands for anything.
fn matches(shown: &str, text: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else {
        return shown == text;
    };
    let Some(text) = text.strip_prefix(start) else {
        return false;
    };
    let mut cuts = (0..=text.len()).filter(|&cut| text.is_char_boundary(cut));
    cuts.any(|cut| matches(rest, &text[cut..]))
}

/// Runs each `$ asynag …` of a block, and compares its warnings and its output with the lines under it.
fn replay_console(study: &Study, block: &str) -> usize {
    let commands: Vec<&str> = block.split("$ asynag ").skip(1).collect();
    for command in &commands {
        let (arguments, shown) = command.split_once('\n').unwrap();
        let output = study.ok(arguments);
        let warnings = output.err.lines().filter(|line| line.contains("warning"));
        let printed: Vec<&str> = warnings.chain([output.out.trim()]).collect();
        assert!(
            matches(shown.trim(), &printed.join("\n"))
                && shown.contains("warning") == output.err.contains("warning"),
            "`asynag {arguments}` should print\n{shown}\nbut prints\n{}{}",
            output.out,
            output.err
        );
    }
    commands.len()
}

#[test]
fn an_ellipsis_stands_for_anything_and_nothing_else_does() {
    assert!(matches("a…c…", "ab\nc"));
    assert!(!matches("a…c", "abcd") && !matches("…x…", "abc") && !matches("ab", "abc"));
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let topologies = fs::read(root().join("experiments/topologies.yaml")).unwrap();
    let mut commands = 0;
    for page in pages() {
        let study = Study::new("");
        study.write("experiments/topologies.yaml", &topologies);
        for block in blocks(&page) {
            if let Some(file) = &block.file {
                // A second block for the same file adds its lines.
                let before = fs::read_to_string(study.path(file)).unwrap_or_default();
                study.write(file, before + &block.text);
            } else if block.language == "console" {
                commands += replay_console(&study, &block.text);
            }
        }
    }
    assert!(commands >= 15);
}

#[test]
fn every_other_yaml_example_is_a_valid_experiment() {
    let all = pages().into_iter().flat_map(|page| blocks(&page));
    let examples: Vec<Block> = all
        .filter(|block| block.language == "yaml" && block.file.is_none())
        .collect();
    assert!(examples.len() >= 10);
    for Block { text, .. } in examples {
        let study = Study::new(&text);
        study.write("firms.csv", "firm,cost\n1,10\n2,8\n3,6\n");
        study.write(
            "net.gml",
            "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        );
        let output = study.asynag("check e.yaml");
        assert!(
            output.code == 0 && output.err.is_empty(),
            "{text}\n{}",
            output.err
        );
    }
}

/// The part of a link after `#` that leads to a heading, as GitHub forms it.
fn anchor(heading: &str) -> String {
    let words = heading
        .trim_start_matches('#')
        .trim()
        .to_lowercase()
        .replace(' ', "-");
    words
        .chars()
        .filter(|&c| c.is_alphanumeric() || "-_".contains(c))
        .collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages().into_iter().chain([root().join("CONTRIBUTING.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for rest in text.split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let contents =
                fs::read(&target).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
            let leads_there = contents.is_ok_and(|contents| {
                let mut headings = contents.lines().filter(|line| line.starts_with('#'));
                wanted.is_empty() || headings.any(|heading| anchor(heading) == wanted)
            });
            assert!(leads_there, "{}: {link}", page.display());
        }
    }
}

#[test]
fn every_shipped_experiment_is_valid() {
    let experiments = files(&root().join("experiments"))
        .into_iter()
        .filter(|path| path.extension().unwrap() == "yaml");
    Output::from(
        Study::new("")
            .command("check")
            .args(experiments)
            .output()
            .unwrap(),
    )
    .expect(0, "topologies.yaml: ok. 4 cells, 200 runs");
}

#[test]
fn the_guide_to_extending_quotes_the_compiled_example() {
    let source: String = files(&root().join("extension/src"))
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let mut quoted = blocks(&root().join("docs/extending.md"));
    quoted.retain(|block| block.language == "rust");
    assert!(!quoted.is_empty() && quoted.iter().all(|block| source.contains(&block.text)));
}

#[test]
fn the_reference_names_every_key() {
    fn keys(schema: &serde_json::Value) -> Vec<String> {
        let own = schema
            .get("properties")
            .and_then(|keys| keys.as_object())
            .into_iter()
            .flat_map(|keys| keys.keys().cloned());
        let children = schema
            .as_object()
            .into_iter()
            .flat_map(|map| map.values())
            .chain(schema.as_array().into_iter().flatten());
        own.chain(children.flat_map(keys)).collect()
    }
    let reference = ["experiments", "games", "networks", "algorithms", "files"]
        .map(|page| fs::read_to_string(root().join(format!("docs/{page}.md"))).unwrap())
        .concat();
    let keys = keys(&Study::new("").ok("schema").out.parse().unwrap());
    let missing: Vec<_> = keys
        .iter()
        .filter(|key| {
            ![format!("`{key}`"), format!("{key}:")]
                .iter()
                .any(|form| reference.contains(form))
        })
        .collect();
    assert!(keys.len() > 100 && missing.is_empty(), "{missing:?}");
}
