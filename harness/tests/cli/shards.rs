//! Shares of a grid, by hand and through Slurm. `.ci/with-slurm` provides the cluster for the ignored tests.

use crate::study::{BINARY, Output, SMALL, Study, undisturbed, wait_until};

fn grid() -> String {
    format!(
        "\
{SMALL}grid:
  network: [log, star]
  algorithm: [aggressive, weighted, {{kind: synchronous, tune: {{algorithm.step: [0.01, 0.1]}}}}]"
    )
}

fn simulated(output: &Output) -> usize {
    output
        .err
        .split(" runs simulated")
        .next()
        .unwrap()
        .rsplit(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn shards_cover_the_grid_once_and_a_plain_run_only_reports() {
    let study = Study::new(&grid());
    let shares = [3, 1, 2].map(|k| simulated(&study.ok(&format!("run e.yaml --shard {k}/3"))));
    assert!(
        shares.iter().sum::<usize>() == 30 && !shares.contains(&0) && study.outputs().is_empty()
    );
    study.ok("run e.yaml").expect(0, "0 runs simulated");
    assert_eq!(study.outputs(), undisturbed(&grid()));
}

#[test]
fn stages_share_out_one_tuned_cell() {
    for race in [false, true] {
        let yaml = format!("{SMALL}tune: {{runs: 6, race: {race}, algorithm.step: [0.001, 0.01]}}");
        let study = Study::new(&yaml);
        let shares = ["tuning", "reported"].map(|stage| {
            [1, 2, 3]
                .map(|k| simulated(&study.ok(&format!("run e.yaml --shard {k}/3 --stage {stage}"))))
        });
        assert_eq!(shares, [[4; 3], [1; 3]]);
        study.ok("run e.yaml").expect(0, "e: 0 runs simulated");
        assert_eq!(study.outputs(), undisturbed(&yaml));
    }
}

#[test]
fn shares_are_balanced_by_cost() {
    let study =
        Study::new("{runs: 4, game: {players: 3}, samples: 2, grid: {stop.time: [10, 20, 5000]}}");
    study.ok("run e.yaml --shard 1/4");
    study
        .ok("run e.yaml --set grid.stop.time=[5000]")
        .expect(0, "3 runs simulated, 1 from the store");
}

#[cfg(unix)]
#[test]
fn a_dry_run_prints_scripts_in_which_any_path_stays_text() {
    let (study, name) = (Study::new(""), "it's \"$(touch x)\" `touch x`.yaml");
    study.write(name, SMALL);
    let printed = Output::from(
        study
            .command("submit --tasks 2 --dry-run -p short")
            .arg(name)
            .args(["--set", "title=a b;c", "--", "--qos=low"])
            .output()
            .unwrap(),
    );
    let scripts = printed
        .expect(0, "--array=1-2 --partition=short --qos=low")
        .expect(0, "--dependency=afterok:")
        .out;
    assert!(!study.path("results").exists());
    let [array, report] = scripts.split("#!/bin/sh").skip(1).collect::<Vec<_>>()[..] else {
        panic!("{scripts}")
    };
    let run = |script: &str, task: &str| {
        Output::from(
            study
                .program("sh")
                .args(["-c", script])
                .env("SLURM_ARRAY_TASK_ID", task)
                .output()
                .unwrap(),
        )
    };
    assert_eq!(simulated(&run(array, "1")) + simulated(&run(array, "2")), 3);
    run(report, "")
        .expect(0, "0 runs simulated")
        .expect(0, "a b;c");
    assert!(!study.path("x").exists());
}

#[test]
fn without_slurm_submit_says_so_and_writes_nothing() {
    let study = Study::new(SMALL);
    Output::from(
        study
            .program(BINARY)
            .args(["submit", "e.yaml", "--tasks", "2"])
            .env("PATH", "")
            .output()
            .unwrap(),
    )
    .expect(1, "cannot run sbatch");
    assert!(!study.path("results").exists());
}

/// Submits to an `sbatch` that only notes its options, and answers as the cluster `west`.
#[cfg(unix)]
fn submit_to_mock(options: &str) -> (Output, Vec<String>) {
    let study = Study::new(SMALL);
    study.write(
        "bin/sbatch",
        "#!/bin/sh\ncase \"$*\" in --version) exit;; esac\necho \"$*\" >> calls\n\
         case \"$*\" in *--test-only*|*--quiet*) ;; *) echo \"$(wc -l < calls);west\";; esac\n",
    );
    study.write("calls", "");
    let script =
        format!("chmod +x bin/sbatch; PATH=$PWD/bin:$PATH exec \"$0\" submit e.yaml {options}");
    let output = Output::from(
        study
            .program("sh")
            .args(["-c", &script, BINARY])
            .output()
            .unwrap(),
    );
    (
        output,
        study.read("calls").lines().map(String::from).collect(),
    )
}

#[cfg(unix)]
#[test]
fn the_users_options_never_break_the_chain_of_jobs() {
    let (output, calls) =
        submit_to_mock("--tasks 1500 -- --dep afterany:77 --quiet -M east,west --exclusive");
    output.expect(0, "the array 1, 2 with 1500 tasks, and the report job 3");
    assert!(
        calls[0]
            .ends_with("--array=1-1000 --dependency=afterany:77 --exclusive --clusters=east,west")
    );
    assert!(
        calls[1].ends_with("--array=1-500 --dependency=afterany:77 --exclusive --clusters=west")
    );
    assert!(calls[2].ends_with(
        "--dependency=afterok:1:2 --kill-on-invalid-dep=yes --exclusive --clusters=west"
    ));
    let (output, calls) =
        submit_to_mock("--tasks 2 --set tune.algorithm.step=[1,2] -- -dafterany:77");
    output.expect(
        0,
        "the array 2 with 2 tasks, and the report job 3. They wait for the tuning in 1.",
    );
    assert!(
        calls
            .iter()
            .zip(["afterany:77", "afterok:1 ", "afterok:2 "])
            .all(|(call, earlier)| call.contains(earlier))
    );
    let (output, calls) = submit_to_mock("--tasks 2 -- --test-only");
    assert!(output.expect(0, "Nothing was submitted").err.is_empty() && calls.len() == 1);
    let (output, calls) = submit_to_mock("--tasks 2 -- -a1-9");
    assert!(output.expect(2, "--tasks").out.is_empty() && calls.is_empty());
    submit_to_mock("--tasks 1001 --dry-run")
        .0
        .expect(0, "SLURM_CPUS_ON_NODE")
        .expect(0, "1000 + SLURM_ARRAY_TASK_ID");
}

/// Returns the ids of the array and of the report job.
fn submit(study: &Study, out: &str, options: &str) -> Vec<String> {
    assert!(
        std::env::var_os("ASYNAG_TEST_SLURM").is_some(),
        "run this under .ci/with-slurm, never on a real cluster"
    );
    let mut command = study.command("submit e.yaml --tasks 3 --partition test --time 5 --out");
    let text = Output::from(
        command
            .arg(out)
            .args(options.split_whitespace())
            .output()
            .unwrap(),
    )
    .expect(0, "Submitted")
    .out;
    ["array ", "report job "]
        .map(|before| {
            text.split(before)
                .nth(1)
                .unwrap()
                .chars()
                .take_while(char::is_ascii_digit)
                .collect()
        })
        .into()
}

fn slurm(study: &Study, program: &str, arguments: &[&str]) -> String {
    Output::from(study.program(program).args(arguments).output().unwrap())
        .expect(0, "")
        .out
}

fn await_jobs(study: &Study, jobs: &[String]) {
    wait_until(|| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        slurm(study, "squeue", &["--noheader", "--jobs", &jobs.join(",")]).is_empty()
    });
}

#[test]
#[ignore = "needs Slurm"]
fn slurm_gives_the_bytes_of_a_local_run() {
    let (study, odd) = (Study::new(&grid()), "it's 100%j \"here\"");
    await_jobs(&study, &submit(&study, odd, ""));
    std::fs::rename(study.path(odd), study.path("results")).unwrap();
    assert_eq!(study.outputs(), undisturbed(&grid()));
    assert!(
        study
            .read("results/e/provenance.json")
            .contains("\"simulated_runs\": 0")
    );
}

#[test]
#[ignore = "needs Slurm"]
fn slurm_does_only_what_a_cancelled_task_left() {
    let yaml = format!("{SMALL}grid: {{network: [log, star]}}");
    let study = Study::new(&yaml);
    let jobs = submit(&study, "results", "-- --hold");
    slurm(&study, "scancel", &[&format!("{}_2", jobs[0])]);
    slurm(
        &study,
        "scontrol",
        &["release", &format!("{0}_1,{0}_3", jobs[0])],
    );
    await_jobs(&study, &jobs[..1]);
    // Slurm drops the report job, unless its hold got in the way.
    study.program("scancel").arg(&jobs[1]).output().unwrap();
    assert!(study.outputs().is_empty());

    let jobs = submit(&study, "results", "");
    await_jobs(&study, &jobs);
    let idle = [1, 2, 3].map(|task| {
        study
            .read(&format!(
                "results/e/.cache/slurm/task-{}-{task}.txt",
                jobs[0]
            ))
            .contains("e: 0 runs simulated")
    });
    assert_eq!(idle, [true, false, true]);
    assert_eq!(study.outputs(), undisturbed(&yaml));
}
