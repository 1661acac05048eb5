//! The same numbers, always.

use std::collections::BTreeSet;

use crate::study::{SMALL, Study, undisturbed};

#[test]
fn threads_and_vector_instructions_change_no_byte() {
    let yaml = "\
runs: 2
stop: {time: 300}
samples: 10
plot: [{}, {name: n, kind: networks}]
claims: [{reaches: all}]
grid:
  algorithm: [aggressive, response, {kind: weighted, robust: true}, {kind: synchronous, step: 0.5}]
  game: [cournot, {players: 70, markets: 15, capacity: 1}, {kind: charging, players: 450, slots: 3, energy: 5}]";
    let expected = undisturbed(yaml);
    for (jobs, simd) in [("1", "off"), ("3", "avx2"), ("7", "")] {
        let study = Study::new(yaml);
        assert!(
            study
                .command(&format!("run e.yaml --jobs {jobs}"))
                .env("ASYNAG_SIMD", simd)
                .output()
                .unwrap()
                .status
                .success()
        );
        assert_eq!(study.outputs(), expected);
    }
}

#[test]
fn reordering_growing_or_batching_a_grid_changes_no_run() {
    let runs = |arguments: &str| {
        let study = Study::new(SMALL);
        study.ok(&format!("run e.yaml --set stop.gap=0.3 {arguments}"));
        study.table("runs.csv").into_iter().collect::<BTreeSet<_>>()
    };
    let few = runs("--set grid.algorithm.step=[0.01] --set grid.network=[star,cycle]");
    let many = runs(
        "--set grid.network=[log,cycle,star] --set grid.algorithm.step=[0.002,0.02,0.01,0.005] --set runs=5 --jobs 1",
    );
    assert!(few.len() == 6 && many.len() == 60 && few.is_subset(&many));
}

#[test]
fn only_what_is_missing_is_computed() {
    let study = Study::new(&SMALL.replace("markets: 2", "markets: 2, demand: {file: d.csv}"));
    study.write("d.csv", "90,95");
    study
        .ok("run e.yaml")
        .expect(0, "3 runs simulated, 0 from the store");
    study
        .ok("run e.yaml --set runs=5")
        .expect(0, "2 runs simulated, 3 from the store");
    study
        .ok("run e.yaml --set plot.line=mean --set title=New --set target=0.1")
        .expect(0, "0 runs simulated");
    study.write("d.csv", "north;south\n90;95,0");
    study.ok("run e.yaml").expect(0, "0 runs simulated");
    study.write("d.csv", "90,96");
    study.ok("run e.yaml").expect(0, "3 runs simulated");
    assert_eq!(
        crate::study::files(&study.path("results/e/inputs")).len(),
        1
    );
}

#[test]
fn many_runs_make_few_files() {
    let study =
        Study::new("{runs: 2000, game: {players: 2, markets: 1}, stop: {time: 10}, samples: 2}");
    study.ok("run e.yaml");
    assert!(
        study.table("runs.csv").len() == 2000 && crate::study::files(&study.path("")).len() < 25
    );
    study
        .ok("run e.yaml --set curves=false")
        .expect(0, "0 runs simulated");
    assert!(
        !study
            .outputs()
            .keys()
            .any(|path| path.file_stem().unwrap() == "curves")
    );
}

#[test]
fn a_schedule_that_is_drawn_on_another_thread_is_the_same() {
    for settings in [
        "runs: 1, stop: {time: 150}",
        "runs: 3, stop: {time: 900, gap: 0.2}, algorithm: average",
        "runs: 1, timing: rounds, stop: {rounds: 9}",
    ] {
        let [alone, ahead] = [1, 2].map(|jobs| {
            let study = Study::new(&format!(
                "{{game: {{players: 600, markets: 1}}, samples: 45, plot: [], {settings}}}"
            ));
            study.ok(&format!("run e.yaml --jobs {jobs}"));
            study.outputs()
        });
        assert_eq!(alone, ahead, "{settings}");
    }
}
