//! What a gradient costs is counted here, in steps of its program.

use super::Formula;
use crate::games::{GameKeys, Surroundings};
use crate::settings::{Keys, Node, Place, json};

/// The steps in the gradient of player 0, whose neighbours are the next few players.
fn steps(cost: &str, players: usize, neighbours: usize) -> usize {
    let links: Vec<Vec<u8>> = (0..players)
        .map(|i| {
            (0..players)
                .map(|j| u8::from((1..=neighbours).contains(&((j + players - i) % players))))
                .collect()
        })
        .collect();
    let keys = json!({
        "players": players,
        "dimension": 2,
        "cost": cost,
        "tables": {"A": links},
    });
    let read = |keys: &mut Keys| Formula::new(&mut GameKeys::new(keys, Surroundings::default()));
    let (game, _) = Keys::read(&Node::from_json(&keys, &Place::default()), read).unwrap();
    game.unwrap().programs(0).gradient.steps()
}

#[test]
fn a_sum_through_a_sparse_table_costs_only_its_neighbours() {
    for cost in [
        "sum(A[i,j] * sum((x - x[j])^2) for j in players)",
        "sum(norm(x - x[j]) for j in others if A[i,j] > 0)",
        "sum(sum(x[j] * x * A[i,j]) for j in others)",
        "sum(sum((A[i,j] * (x - x[j]))^2) for j in players)",
        "sum(x * sum(log(1 + A[i,j] * x[j]) for j in others))",
        "sum((x - sum(A[i,j] * x[j] for j in others) / sum(A[i,j] for j in others))^2)",
    ] {
        let few = steps(cost, 300, 3);
        assert_eq!(few, steps(cost, 10, 3), "{cost}");
        let for_three_more = steps(cost, 40, 6) - few;
        assert!(for_three_more > 0, "{cost}");
        assert_eq!(steps(cost, 40, 30), few + 9 * for_three_more, "{cost}");
    }
}
