//! The whole `asynag` command line, with one more variant and one more game.

mod contest;
mod momentum;

use asynag::prelude::Registry;

fn registry() -> Registry {
    let mut registry = Registry::default();
    registry.variant::<momentum::Momentum>();
    registry.game(
        "contest",
        "Players spend effort on a share of one prize.",
        contest::Contest::new,
    );
    registry
}

fn main() -> std::process::ExitCode {
    asynag::main(&registry())
}

#[test]
fn everything_registered_conforms() {
    assert_eq!(
        asynag::conformance::faults(&registry()),
        Vec::<String>::new()
    );
}
