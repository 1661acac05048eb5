//! The examples in the documents and the shipped experiments stay valid.

use std::fs;
use std::path::{Path, PathBuf};

use crate::study::{Output, Study, files};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn blocks(page: &Path, language: &str) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    text.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_string())
        .collect()
}

#[test]
fn every_yaml_example_is_a_valid_experiment() {
    let pages = files(&root().join("docs"))
        .into_iter()
        .chain([root().join("README.md")]);
    let pages = pages.filter(|page| !page.ends_with("tutorial.md"));
    let examples: Vec<String> = pages.flat_map(|page| blocks(&page, "yaml")).collect();
    assert!(examples.len() >= 10);
    for example in examples {
        let study = Study::new(&example);
        study.write("firms.csv", "firm,cost\n1,10\n2,8\n3,6\n");
        study.write(
            "net.gml",
            "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        );
        let output = study.asynag("check e.yaml");
        assert!(
            output.code == 0 && output.err.is_empty(),
            "{example}\n{}",
            output.err
        );
    }
}

#[test]
fn the_tutorial_goes_from_its_cost_to_a_citation() {
    let study = Study::new(&blocks(&root().join("docs/tutorial.md"), "yaml").concat());
    study.asynag("solve e.yaml").expect(0, "5.74866");
    let run = study.ok("run e.yaml");
    assert!(
        run.out.contains("holds: Tracking") && !run.err.contains("warning"),
        "{}{}",
        run.out,
        run.err
    );
    study.ok("verify results/e");
    study
        .asynag("cite results/e")
        .expect(0, "tatarenko2019geometric");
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
    let quoted = blocks(&root().join("docs/extending.md"), "rust");
    assert!(!quoted.is_empty() && quoted.iter().all(|block| source.contains(block)));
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
