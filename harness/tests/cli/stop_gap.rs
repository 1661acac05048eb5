//! `stop.gap` ends a run that might have failed later, and everything that shows such runs says so.

use crate::study::Study;

/// With this step, runs come close to the equilibrium, and some then blow up.
const AT_THE_EDGE: &str = "
runs: 20
plot: []
game: {players: 10}
algorithm: {kind: aggressive, step: 0.022}
grid:
  stop: [{time: 60 s, gap: 1e-4, label: early}, {time: 60 s, label: full}]
claims:
  - reaches: early
  - reaches: full
";

#[test]
fn a_cell_whose_stopped_runs_may_hide_failures_gets_a_warning() {
    let study = Study::new(AT_THE_EDGE);
    let said = study.ok("run e.yaml").err;
    let reached = study.numbers("summary.csv", "reached");
    assert!(reached[0] > reached[1], "the stopped cell hides a failure");

    assert!(said.contains("early: `stop.gap` ended"), "{said}");
    assert!(!said.contains("full: `stop.gap`"), "{said}");
    assert!(
        study
            .read("results/e/summary.md")
            .contains("left the target again: early.")
    );
    let claims = study.read("results/e/claims.md");
    assert_eq!(claims.matches("first reaching the target").count(), 1);
}

#[test]
fn sound_runs_get_no_warning_but_are_only_said_to_first_reach_the_target() {
    let study = Study::new(
        "
runs: 6
game: {kind: quadratic, players: 4}
algorithm: {kind: synchronous, step: 0.05}
stop: {time: 20 s, gap: 1e-6}
claims: [{reaches: {}}]
",
    );
    let output = study.ok("run e.yaml");
    assert!(!output.err.contains("warning"), "{}", output.err);
    let mut texts = vec![output.out, study.ok("cite results/e").out];
    for page in ["summary.md", "summary.tex", "claims.md", "report.html"] {
        texts.push(study.read(&format!("results/e/{page}")));
    }
    for text in texts {
        assert!(
            text.contains("first reaching") && !text.contains("stays"),
            "{text}"
        );
    }

    study.ok("run e.yaml --set stop.gap=null");
    assert!(!study.read("results/e/summary.md").contains("first reach"));
    study.ok("cite results/e").expect(0, "stays at or under");
}
