//! Nothing is lost, whatever happens to a run.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::study::{BINARY, Output, SMALL, Study, files, undisturbed, wait_until};

const LONG: &str = "{runs: 60, samples: 50, stop: {time: 30 s}}";

/// With earlier outputs, from another seed.
fn with_history() -> Study {
    let study = Study::new(LONG);
    study.ok("run e.yaml --set seed=2 --set runs=1");
    study
}

fn start(study: &Study) -> Child {
    started_by(study, "env --default-signal")
}

fn send(study: &Study, signal: &str, child: &Child) {
    assert!(
        study
            .program("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

fn started_by(study: &Study, launcher: &str) -> Child {
    let script = format!("{launcher} \"$0\" run e.yaml --jobs 1").replacen("env", "exec env", 1);
    study
        .program("sh")
        .args(["-c", &script, BINARY])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn an_interrupted_or_killed_run_goes_on_to_the_same_bytes() {
    let expected = undisturbed(LONG);
    for signal in ["-INT", "-TERM", "-KILL"] {
        let study = with_history();
        let (earlier, old_logs) = (study.outputs(), study.logs());
        let child = start(&study);
        wait_until(|| {
            study
                .logs()
                .iter()
                .any(|log| !old_logs.contains(log) && fs::metadata(log).unwrap().len() > 20_000)
        });
        send(&study, signal, &child);
        let output = child.wait_with_output().unwrap();
        match signal {
            "-KILL" => assert_eq!(output.status.signal(), Some(9)),
            _ => drop(Output::from(output).expect(1, "run the same command again")),
        }
        assert_eq!(study.outputs(), earlier);
        let resumed = study.ok("run e.yaml").err;
        assert!(
            !resumed.contains(", 0 from the store") && !resumed.contains("e: 0 runs"),
            "{resumed}"
        );
        assert_eq!(study.outputs(), expected);
    }
}

#[test]
fn a_kill_while_reporting_leaves_every_file_whole() {
    let (expected, study) = (undisturbed(LONG), with_history());
    let earlier = study.outputs();
    for moment in ["tables/runs.csv", "tables/manifest.json", ".asynag-new"] {
        let reached = || {
            crate::study::files(&study.path("results/e"))
                .iter()
                .any(|path| path.to_string_lossy().ends_with(moment))
        };
        // A child that ends before the kill has shown nothing, so it is tried again.
        let killed = (0..30).any(|_| {
            let _ = fs::remove_file(study.path("results/e/.cache/publishing"));
            study.ok("run e.yaml --set seed=2 --set runs=1");
            let mut child = start(&study);
            while !reached() && child.try_wait().unwrap().is_none() {}
            child.kill().unwrap();
            child.wait().unwrap().signal() == Some(9)
        });
        assert!(killed, "{moment}");
        let now = study.outputs();
        assert!(
            earlier
                .iter()
                .all(|(path, digest)| now[path] == *digest || now[path] == expected[path]),
            "{moment}"
        );
    }
    study.ok("run e.yaml");
    assert_eq!(study.outputs(), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn signals_that_the_caller_ignores_do_not_stop_a_run() {
    let study = Study::new(LONG);
    let mut child = started_by(&study, "trap '' HUP INT; env");
    wait_until(|| !study.logs().is_empty());
    send(&study, "-STOP", &child);
    assert!(child.try_wait().unwrap().is_none());
    ["-HUP", "-INT", "-CONT"]
        .iter()
        .for_each(|signal| send(&study, signal, &child));
    Output::from(child.wait_with_output().unwrap()).expect(0, "60 runs simulated");
}

#[test]
fn a_publisher_that_was_overtaken_fails_and_leaves_the_others_files_whole() {
    let study = Study::new(LONG);
    study.ok("run e.yaml --shard 1/1");
    let mut child = start(&study);
    while !study.path("results/e/.cache/staged").exists() && child.try_wait().unwrap().is_none() {}
    send(&study, "-STOP", &child);
    study.ok("run e.yaml --set seed=2 --set runs=1");
    let published = study.outputs();
    send(&study, "-CONT", &child);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(study.outputs(), published);
    study.ok("verify results/e");
}

/// A limit on the size of files fails writes just as a full disk does.
#[test]
fn a_full_disk_loses_nothing() {
    let (expected, study) = (undisturbed(LONG), with_history());
    let earlier = study.outputs();
    let limited = || {
        Output::from(
            study
                .program("sh")
                .args([
                    "-c",
                    "trap '' XFSZ; ulimit -f 60; exec \"$0\" run e.yaml",
                    BINARY,
                ])
                .output()
                .unwrap(),
        )
    };
    limited()
        .expect(1, ".log: File too large")
        .expect(1, "Free some space");
    study.ok("run e.yaml --shard 1/1");
    limited().expect(1, "staged");
    assert_eq!(study.outputs(), earlier);
    study.ok("run e.yaml").expect(0, "0 runs simulated");
    assert_eq!(study.outputs(), expected);
}

#[test]
fn a_damaged_record_is_noticed_and_only_it_is_recomputed() {
    for offset in [0, 12, 26, 30, 200] {
        let study = Study::new(SMALL);
        study.ok("run e.yaml");
        let (expected, log) = (study.outputs(), study.logs().remove(0));
        let mut bytes = fs::read(&log).unwrap();
        bytes[offset] ^= 0x40;
        fs::write(&log, bytes).unwrap();
        study
            .ok("run e.yaml")
            .expect(0, "has damaged records")
            .expect(0, "1 runs simulated, 2 from the store");
        assert_eq!(study.outputs(), expected);
    }
}

#[test]
fn processes_can_share_a_folder() {
    let study = Study::new(SMALL);
    for child in [start(&study), start(&study), start(&study)] {
        Output::from(child.wait_with_output().unwrap()).expect(0, "");
    }
    assert_eq!(study.outputs(), undisturbed(SMALL));
}

#[test]
fn other_peoples_files_are_left_alone() {
    for name in [
        "results/e/runs.csv",
        "results/e/manifest.json",
        "figures/e.png",
    ] {
        let study = Study::new(SMALL);
        study.write(name, "mine");
        study
            .asynag("run e.yaml")
            .expect(2, &format!("{name}: asynag did not write this file"));
        assert_eq!(
            (
                study.read(name).as_str(),
                crate::study::files(&study.path("")).len()
            ),
            ("mine", 2)
        );
    }
    let study = Study::new(SMALL);
    study.write("results/e/notes.txt", "mine");
    study.ok("run e.yaml --set plot.name=old");
    study.write("results/e/summary.tex", "my edits");
    let kept = study
        .ok("run e.yaml")
        .err
        .split("kept as ")
        .nth(1)
        .unwrap()
        .lines()
        .next()
        .unwrap()
        .to_string();
    fs::remove_dir_all(study.path("results/e/.cache")).unwrap();
    assert_eq!(
        [study.read("results/e/notes.txt"), study.read(&kept)],
        ["mine", "my edits"]
    );
    assert!(!study.path("figures/e-old.svg").exists());
    study.ok("run e.yaml --out elsewhere --set seed=3");
}

#[test]
fn a_fresh_clone_is_recognised_as_ours() {
    let study = Study::new(SMALL);
    study.ok("run e.yaml");
    fs::remove_dir_all(study.path("results/e/.cache")).unwrap();
    assert!(
        !study
            .ok("run e.yaml --set seed=2")
            .err
            .contains("was changed")
    );
}

#[test]
fn two_experiments_cannot_share_a_stem() {
    let study = Study::new(SMALL);
    study.write("other/e.yaml", format!("{SMALL}seed: 2"));
    study
        .asynag("run e.yaml other/e.yaml")
        .expect(2, "both write files with the stem `e`");
    study.ok("run e.yaml");
    study
        .asynag("run other/e.yaml")
        .expect(2, "has the same stem");
}

#[test]
fn a_newer_format_is_refused() {
    let study = Study::new(SMALL);
    study.ok("run e.yaml");
    study.edit(
        "results/e/manifest.json",
        "\"format_version\": 1",
        "\"format_version\": 2",
    );
    let before = study.outputs();
    for command in ["run e.yaml", "verify results/e", "cite results/e"] {
        study.asynag(command).expect(
            2,
            "format version 2, newer than this build's 1; upgrade asynag",
        );
    }
    assert_eq!(study.outputs(), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_does_not_fit_in_memory_is_refused_or_stopped_with_its_cause() {
    let study = Study::new(
        "
runs: 1
samples: 2
game: {kind: quadratic, players: 2000, dimension: 100}
network: cycle
plot: []",
    );
    let limited = |arguments: &str| {
        let script = format!(
            "ulimit -v 1500000; exec \"$0\" {arguments} e.yaml --set timing.wake=free --set timing.pace=1"
        );
        Output::from(
            study
                .program("sh")
                .args(["-c", &script, BINARY])
                .output()
                .unwrap(),
        )
    };
    limited("check --set timing.delay=2e3")
        .expect(0, "GB of memory")
        .expect(0, "would refuse");
    limited("run --jobs 1 --set timing.delay=2e3").expect(2, "mostly for the messages in flight");
    assert!(!study.path("results").exists());
    // The median delay does not show that many messages never arrive, but a model of the schedule does.
    limited("run --jobs 1 --set 'timing.delay={pareto: {scale: 1, shape: 0.2}}'")
        .expect(2, "mostly for the messages in flight");
    // The model has ended before this pause, in which unread messages pile up.
    limited(
        "run --jobs 1 --set 'timing.pauses=[{players: [1, 3, 5, 7], from: 10 s, until: \
        1e6}]' --set stop.time=1e6 --set game.players=8 --set game.dimension=1000 --set \
        algorithm=average",
    )
    .expect(1, "out of memory");
}

#[test]
fn an_edited_parquet_file_is_set_aside_and_an_unedited_one_is_not() {
    let study = Study::new(SMALL);
    study.ok("run e.yaml");
    fs::remove_dir_all(study.path("results/e/.cache")).unwrap();
    study.ok("run e.yaml --set seed=2");
    assert!(!study.path("results/e/replaced").exists());

    study.write("results/e/curves.parquet", "mine");
    study
        .ok("run e.yaml")
        .expect(0, "curves.parquet was changed after asynag wrote it");
    let kept = files(&study.path("results/e/replaced"));
    assert_eq!(fs::read_to_string(&kept[0]).unwrap(), "mine");
}

#[test]
fn a_figure_is_not_removed_without_a_word() {
    let study = Study::new(&format!("{SMALL}plot: {{name: first}}"));
    study.ok("run e.yaml");
    study
        .ok("run e.yaml --set plot=[]")
        .expect(0, "removed figures/e-first.pdf, figures/e-first.png");
    assert!(!study.path("figures/e-first.svg").exists());
}
