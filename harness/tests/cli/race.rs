//! `tune: {race: true}`.

use crate::study::{Study, undisturbed};

/// Steps that are too slow, that fail now and then, and that always fail, in cells of which some have no winner.
fn grid(runs: usize, race: bool) -> String {
    format!(
        "
runs: 1
game: {{players: 5, markets: 2}}
target: 1e-3
stop: {{time: 3 s}}
samples: 60
curves: false
plot: []
grid:
  seed: [1, 2, 3]
  network: [log, star]
  algorithm.kind: [aggressive, weighted, synchronous]
  stop.gap: [1e-4, 1e-9]
tune:
  runs: {runs}
  race: {race}
  algorithm.step: {{from: 0.003, to: 0.3, count: 12}}"
    )
}

#[test]
fn a_race_chooses_what_full_tuning_does_with_fewer_runs() {
    for runs in [1, 2, 7, 12] {
        let [full, raced] = [false, true].map(|race| Study::new(&grid(runs, race)));
        [&full, &raced]
            .iter()
            .for_each(|study| drop(study.ok("run e.yaml")));
        assert_eq!(
            raced.read("results/e/summary.csv"),
            full.read("results/e/summary.csv")
        );
        for (raced, full) in raced
            .table("tuning.csv")
            .iter()
            .zip(full.table("tuning.csv"))
        {
            assert!(
                if raced["dropped"] == "true" {
                    full["chosen"] == "false"
                } else {
                    *raced == full
                },
                "{raced:?}"
            );
        }
        let [all, some] =
            [full, raced].map(|study| study.numbers("tuning.csv", "runs").iter().sum::<f64>());
        assert!(runs < 7 || some < 0.7 * all, "{some} of {all}");
    }
}

#[test]
fn its_bytes_depend_on_no_thread_shard_or_earlier_run() {
    let expected = undisturbed(&grid(6, true));
    let staged = |count: usize| {
        ["tuning", "reported"]
            .map(|stage| {
                (1..=count)
                    .map(|k| format!("--shard {k}/{count} --stage {stage}"))
                    .collect::<Vec<_>>()
            })
            .concat()
    };
    for earlier in [
        vec!["--jobs 1".into()],
        vec!["--set tune.race=false".into()],
        vec!["--shard 1/2".into(), "--shard 2/2".into()],
        staged(2),
    ] {
        let study = Study::new(&grid(6, true));
        earlier
            .iter()
            .for_each(|options| drop(study.ok(&format!("run e.yaml {options}"))));
        study.ok("run e.yaml").expect(0, "e: 0 runs simulated");
        assert_eq!(study.outputs(), expected, "{earlier:?}");
    }
}
