//! What it costs to type a game as a formula. An argument chooses the parts whose names contain
//! it, as in `cargo bench --bench formulas -- solve`.

mod race;

use std::hint::black_box;

use asynag::algorithms::equilibrium;
use asynag::bench::Bench;
use race::{race, updates};

/// A built-in game, and the same game as a formula.
struct Twins {
    name: &'static str,
    built_in: &'static str,
    typed: &'static str,
}

const OLIGOPOLY: Twins = Twins {
    name: "oligopoly",
    built_in: "oligopoly",
    typed: "{kind: formula, per_player: {c: [10, 8, 6, 4, 2], beta: [1.2, 1.1, 1, 0.9, 0.8]}, \
            cost: 'c*x + beta/(beta + 1) * 0.2^(1/beta) * x^(1 + 1/beta) \
            - x * (5000 / max(S, 1))^(1/1.1)'}",
};

const QUADRATIC: Twins = Twins {
    name: "quadratic",
    built_in: "quadratic",
    typed: "{kind: formula, per_player: {q: {uniform: [4, 6]}, c: {uniform: [-100, -80]}}, \
            cost: 'q/2 * x^2 + c*x + x*S'}",
};

const QUADRATIC_IN_5: Twins = Twins {
    name: "quadratic of dimension 5",
    built_in: "{kind: quadratic, dimension: 5}",
    typed: "{kind: formula, dimension: 5, cost: 'sum(q/2 * x^2 + c*x + x*S)', \
            per_entry: {q: {uniform: [4, 6]}, c: {uniform: [-100, -80]}}}",
};

const COURNOT: &str = "dimension: 10, cost: 'sum(a*x + b*x^2 - (d - S)*x)', \
    per_entry: {a: {uniform: [2, 12]}, b: {uniform: [2, 3]}}, \
    per_coordinate: {d: {uniform: [90, 100]}}";

/// A firm's cost depends on its output in all markets together.
const NETWORKED_COURNOT: &str = "dimension: 10, cost: 'pi * sum(x)^2 + sum((b - P + D*S) * x)', \
    per_player: {pi: {uniform: [1, 8]}}, per_entry: {b: {uniform: [0.1, 0.6]}}, \
    per_coordinate: {P: {uniform: [2, 4]}, D: {uniform: [0.5, 1]}}";

const CHARGING: &str = "dimension: 24, upper: 7, budget: {uniform: [8, 16]}, \
    cost: 'sum(0.15 * ((base + mean) / 12)^1.5 * x + 0.015 * (x - mean)^2)', \
    per_coordinate: {base: {uniform: [5, 10]}}";

fn compare_updates(algorithm: &str, game: &Twins) {
    let [built_in, typed] = [game.built_in, game.typed]
        .map(|game| Bench::new(&format!("{{algorithm: {algorithm}, game: {game}}}")));
    let [built_in, typed] = race(
        "update",
        41,
        [
            (&format!("{algorithm}, {}", game.name), &|run| {
                updates(built_in.simulate(run))
            }),
            ("typed as a formula", &|run| updates(typed.simulate(run))),
        ],
    );
    println!(
        "the formula against the built-in game: {:.2}×\n",
        typed / built_in
    );
}

fn gradient_steps() {
    compare_updates("aggressive", &OLIGOPOLY);
    compare_updates("aggressive", &QUADRATIC);
    compare_updates("aggressive", &QUADRATIC_IN_5);
}

fn responses() {
    compare_updates("newton", &QUADRATIC_IN_5);
    compare_updates("newton", &OLIGOPOLY);
}

/// A formula game of `players` players that is not solved on loading.
fn unsolved(players: usize, keys: &str) -> Bench {
    Bench::new(&format!(
        "game: {{kind: formula, players: {players}, equilibrium: none, {keys}}}"
    ))
}

/// Finds and certifies the equilibrium, and looks for a second one.
fn solve_once(bench: &Bench) -> u64 {
    let (instance, ..) = bench.problem();
    black_box(equilibrium::solve(instance).unwrap());
    1
}

fn solving() {
    let [cournot, networked, charging] = [COURNOT, NETWORKED_COURNOT, CHARGING]
        .map(|keys| Bench::new(&format!("game: {{kind: formula, players: 200, {keys}}}")));
    race(
        "solve",
        5,
        [
            ("Cournot of dimension 10", &|_| solve_once(&cournot)),
            ("networked Cournot of dimension 10", &|_| {
                solve_once(&networked)
            }),
            ("charging with a budget, of dimension 24", &|_| {
                solve_once(&charging)
            }),
        ],
    );
    println!();
}

/// Each player is drawn to its home, and to the players that `network` links it with.
fn neighbourly(players: usize, network: &str) -> Bench {
    unsolved(
        players,
        &format!(
            "per_player: {{home: {{uniform: [0, 9]}}}}, tables: {{A: {{network: {network}}}}}, \
             cost: '(x - home)^2 + sum(A[i,j] * (x - x[j])^2 for j in players)'"
        ),
    )
}

/// Each player's gradient, many times over.
fn gradients(bench: &Bench) -> u64 {
    const PASSES: usize = 100;
    let (instance, ..) = bench.problem();
    let game = instance.game();
    let actions = instance.start(1, 0);
    let mean = instance.mean(&actions);
    let mut slope = [0.0];
    for _ in 0..PASSES {
        for (player, x) in actions.chunks(1).enumerate() {
            game.gradient(player, x, &mean, black_box(&mut slope));
        }
    }
    (PASSES * game.players()) as u64
}

fn neighbours() {
    let few_players = neighbourly(30, "cycle");
    let [one, nine, all] = ["cycle", "log", "complete"].map(|network| neighbourly(300, network));
    race(
        "gradient",
        41,
        [
            ("30 players, 1 neighbour", &|_| gradients(&few_players)),
            ("300 players, 1 neighbour", &|_| gradients(&one)),
            ("300 players, 9 neighbours", &|_| gradients(&nine)),
            ("300 players, 299 neighbours", &|_| gradients(&all)),
        ],
    );
}

fn main() {
    // cargo passes `--bench` too.
    let wanted = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with("--"))
        .unwrap_or_default();
    let parts: [(&str, fn()); 4] = [
        ("steps", gradient_steps),
        ("responses", responses),
        ("solve", solving),
        ("neighbours", neighbours),
    ];
    for (name, part) in parts {
        if name.contains(&wanted) {
            part();
        }
    }
}
