//! Broken variants on a real command line. With ACT_AS_ASYNAG set, this program is that command line.

use std::process::{Command, ExitCode};

use asynag::prelude::*;

/// Takes the name of the default variant, as an edit of its code would.
struct Faulty(PushSum);

impl Variant for Faulty {
    const ABOUT: About = About::new("aggressive", "Broken on purpose.");
    type Params = (Step, PushSumOptions);

    fn params(keys: &mut Keys) -> Self::Params {
        (Step::read(keys, 0.003), PushSumOptions::read(keys))
    }

    fn start((_, options): &Self::Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        Self(PushSum::new(options, me, me.tracked(), opening))
    }

    /// Always doubles its step. With `weight_floor` it panics, and with `robust` it forgets Δx.
    fn update(&mut self, (rho, options): &Self::Params, me: &mut Player, mail: &mut Mail) -> Move {
        assert!(
            options.weight_floor == 0.0 || me.updates() < 10,
            "the floor gave way"
        );
        self.0.read(mail);
        let (alpha, old) = (
            rho.catch_up(self.0.catch_up()),
            self.0.contribution().to_vec(),
        );
        me.descend(2.0 * alpha.step, self.0.estimate());
        self.0
            .send(if options.robust { &old } else { me.tracked() }, mail);
        alpha
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.0)
    }

    fn matrix_form((rho, options): &Self::Params) -> Option<MatrixForm> {
        MatrixForm::of(StepRule::CatchUp, rho, options)
    }
}

fn main() -> ExitCode {
    let mut registry = Registry::default();
    registry.variant::<Faulty>();
    if std::env::var_os("ACT_AS_ASYNAG").is_some() {
        return asynag::main(&registry);
    }
    if std::env::args().any(|argument| argument == "--list") {
        return ExitCode::SUCCESS;
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("e.yaml"),
        "{runs: 3, game: {players: 4, markets: 2}, stop: {time: 500}}",
    )
    .unwrap();
    let run = |program: &std::path::Path, arguments: &str| {
        let output = Command::new(program)
            .args(arguments.split(' '))
            .env("ACT_AS_ASYNAG", "")
            .current_dir(&folder)
            .output()
            .unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    };
    let (sound, faulty) = (
        std::path::Path::new(env!("CARGO_BIN_EXE_asynag")),
        &std::env::current_exe().unwrap(),
    );
    let runs = || std::fs::read_to_string(folder.path().join("results/e/runs.csv")).unwrap();

    // Edited code is served no stale result, and `verify` names the runs that it changes.
    run(sound, "run e.yaml");
    let before = runs();
    let (code, text) = run(faulty, "verify results/e");
    assert!(code == 1 && text.contains("run 2: digest"), "{text}");
    assert!(
        run(faulty, "run e.yaml")
            .1
            .contains("3 runs simulated, 0 from the store")
            && runs() != before
    );

    // A panic costs only its own runs, names its seed, and is not stored.
    for expected in ["6 runs simulated", "3 runs simulated, 3 from the store"] {
        let (code, text) = run(
            faulty,
            "run e.yaml --set seed=7 --set grid.algorithm.weight_floor=[0,0.01]",
        );
        assert!(
            code == 1
                && text.contains(expected)
                && text.contains("panicked with seed 7, run 1: the floor gave way"),
            "{text}"
        );
        assert_eq!(
            (
                runs().matches(",panicked,").count(),
                runs().matches(",missed,").count()
            ),
            (3, 3)
        );
    }

    // The audit catches a wrong step and a lost Δx, and its command repeats the failure.
    let (code, text) = run(faulty, "audit e.yaml --run 2 --set algorithm.robust=true");
    assert!(
        code == 1
            && ["augmented system", "projected step", "conservation of mass"]
                .iter()
                .all(|name| text.contains(&format!("FAIL  {name}"))),
        "{text}"
    );
    let again = text
        .lines()
        .last()
        .unwrap()
        .split_once(" audit ")
        .unwrap()
        .1;
    assert_eq!(run(faulty, &format!("audit {again}")), (code, text.clone()));

    let faults = asynag::conformance::faults(&registry);
    assert!(
        faults.len() == 1 && faults[0].starts_with("aggressive: "),
        "{faults:?}"
    );
    println!("faulty_variant: 4 passed, 0 failed");
    ExitCode::SUCCESS
}
