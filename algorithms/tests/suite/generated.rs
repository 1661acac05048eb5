//! The solver on the games of [`generator`](crate::generator).
//!
//! The long test prints what it measured:
//!
//! ```sh
//! cargo test --release -p asynag-algorithms --test suite -- --ignored --nocapture
//! ```

use std::time::Instant;

use asynag_algorithms::equilibrium::solve;

use crate::game;
use crate::generator::{Generated, general, generate};

/// The error that a solution may have in any coordinate, in that coordinate's unit.
const TOLERANCE: f64 = 1e-7;

/// Why the game was refused, if it was. A wrong answer fails the test at once.
fn refusal(generated: &Generated) -> Option<String> {
    let found = match solve(&game(generated.game.clone())) {
        Ok(found) => found.x,
        Err(problem) => return Some(problem.to_string()),
    };
    for ((found, known), unit) in found
        .iter()
        .zip(&generated.equilibrium)
        .zip(&generated.units)
    {
        assert!(
            (found - known).abs() <= TOLERANCE * unit,
            "{found} is not {known} in {}",
            generated.game
        );
    }
    None
}

#[test]
fn a_sample_of_every_family_is_solved() {
    for number in 0..60 {
        let generated = generate(number);
        assert_eq!(
            refusal(&generated),
            None,
            "game {number}, {}",
            generated.family
        );
    }
}

#[test]
fn a_general_game_with_a_strong_rotation_is_solved() {
    assert_eq!(refusal(&general(150)), None);
}

#[test]
#[ignore = "takes minutes"]
fn two_thousand_games_are_solved() {
    let mut refused = 0;
    let mut seconds = Vec::new();
    let mut monotone = 0;
    for number in 0..2000 {
        let generated = generate(number);
        let start = Instant::now();
        if let Some(why) = refusal(&generated) {
            println!("game {number}, {}: {why}", generated.family);
            refused += 1;
        }
        let elapsed = start.elapsed().as_secs_f64();
        if elapsed > 0.7 {
            println!("game {number}, {}: {elapsed:.1} s", generated.family);
        }
        seconds.push(elapsed);
        monotone += usize::from(generated.is_strongly_monotone);
    }
    seconds.sort_by(f64::total_cmp);
    println!(
        "{refused} refused; {monotone} are strongly monotone; median {:.3} s, slowest {:.2} s",
        seconds[1000], seconds[1999]
    );
    assert!(refused <= 20);
}

#[test]
#[ignore = "takes a while"]
fn a_general_game_with_a_thousand_unknowns_is_solved() {
    let start = Instant::now();
    assert_eq!(refusal(&general(1000)), None);
    println!("1,000 unknowns took {:.1?}", start.elapsed());
}
