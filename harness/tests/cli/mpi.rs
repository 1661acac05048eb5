//! Real ranks under Open MPI, through shared memory and loopback only.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::study::{BINARY, Output, Study, wait_until};

const EXPERIMENT: &str = "
runs: 1
game: {players: 4, markets: 2}
algorithm: {step: 0.01}
stop: {time: 800}
samples: 8";

fn mpirun(study: &Study, ranks: usize, arguments: &str) -> Command {
    let mut command = study.program(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../scripts/mpirun-local"
    ));
    command
        .args(["-n", &ranks.to_string(), BINARY, "mpi", "e.yaml"])
        .args(arguments.split_whitespace());
    command.env("LOOPBACK_ONLY", "1");
    command
}

fn launch(study: &Study, ranks: usize, arguments: &str) -> Output {
    mpirun(study, ranks, arguments).output().unwrap().into()
}

fn updates(study: &Study) -> Vec<Value> {
    study
        .read("t.jsonl")
        .lines()
        .skip(1)
        .map(|line| line.parse().unwrap())
        .collect()
}

#[test]
fn ranks_conserve_weight_and_their_traces_replay() {
    for arguments in [
        "",
        "--set timing.wake=free --set algorithm=weighted",
        "--set algorithm.kind=synchronous",
        "--bare --set stop.time=100",
        "--skew 40",
        "--set algorithm=response",
        "--set algorithm=newton --set algorithm.compression=auto",
        "--set algorithm.kind=synchronous --set algorithm.robust=true --skew 25",
    ] {
        let study = Study::new(EXPERIMENT);
        launch(&study, 4, &format!("--trace t.jsonl {arguments}"))
            .expect(0, "the weights sum to 4.000000000");
        study
            .ok("replay t.jsonl")
            .expect(0, &format!("all {} updates match", updates(&study).len()));
        assert!(updates(&study).len() >= 8, "{arguments}");
        assert!(
            study
                .read("results/e/manifest.json")
                .contains("\"seeded\": false")
                && study.read("figures/e.svg").contains("not seeded")
        );
        study.ok("verify results/e").expect(0, "wall-clock");
    }
}

#[test]
fn times_are_injected_and_rounds_are_kept() {
    let study = Study::new(EXPERIMENT);
    let timing = "--trace t.jsonl --set timing.pace=10 --set timing.jitter=1 --set \
        timing.delay=15 --set algorithm.kind=synchronous";
    launch(&study, 4, timing).expect(0, "");
    let (mut rounds, time) = ([0; 4], |update: &Value, name: &str| {
        update[name].as_f64().unwrap()
    });
    for update in updates(&study)
        .iter()
        .filter(|update| time(update, "start") < 780.0)
    {
        let round = &mut rounds[update["player"].as_u64().unwrap() as usize];
        let read = update["read"].as_array().unwrap();
        assert!(read.len() == 2 && read.iter().all(|message| message[1] == *round));
        assert!(
            time(update, "end") - time(update, "start") >= 10.0
                && time(update, "start") >= f64::from(15 + 25 * *round)
        );
        *round += 1;
    }
    assert!(!rounds.contains(&0));
}

#[test]
fn losses_are_injected_too_and_the_simulation_can_stand_beside() {
    let study = Study::new(EXPERIMENT);
    launch(
        &study,
        4,
        "--compare --trace t.jsonl --set timing.loss=0.3 --set algorithm.robust=true",
    )
    .expect(0, "");
    study.ok("replay t.jsonl");
    assert_eq!(study.column("runs.csv", "driver"), ["MPI", "simulator"]);
    study
        .asynag("run e.yaml")
        .expect(2, "holds measurements from MPI");
}

#[test]
fn refusals_come_once() {
    let study = Study::new(EXPERIMENT);
    for (ranks, arguments, words) in [
        (3, "", "start it with `mpirun -n 4`"),
        (4, "--set algorithm=pcpa", "it needs the true aggregate"),
        (4, "--set timing.bandwidth=1e6", "is only simulated"),
        (4, "--trace e.yaml", "is not a trace"),
    ] {
        assert_eq!(
            launch(&study, ranks, arguments)
                .expect(2, words)
                .err
                .matches(words)
                .count(),
            1
        );
    }
    assert!(study.outputs().is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_rank_that_dies_ends_the_job_and_leaves_earlier_results() {
    let study = Study::new(EXPERIMENT);
    launch(&study, 4, "").expect(0, "");
    let earlier = study.outputs();
    let mut job = mpirun(&study, 4, "--set runs=100")
        .stdout(Stdio::null())
        .stderr(std::fs::File::create(study.path("log")).unwrap())
        .spawn()
        .unwrap();
    wait_until(|| study.read("log").contains("run 0:"));
    let ranks = std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", job.id())).unwrap();
    assert!(
        study
            .program("sh")
            .args([
                "-c",
                &format!("kill -KILL {}", ranks.split(' ').nth(2).unwrap())
            ])
            .status()
            .unwrap()
            .success()
    );
    assert!(!job.wait().unwrap().success());
    assert_eq!(study.outputs(), earlier);
}
