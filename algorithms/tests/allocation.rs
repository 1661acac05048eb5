//! An update allocates nothing. This is a program of its own, as it counts every allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;

use asynag_algorithms::driver::{Reads, Turn, World};
use asynag_algorithms::settings::{Node, Place, json};
use asynag_algorithms::{Graph, Registry};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn updates_allocate_nothing() {
    let (registry, node) = (Registry::default(), |json| {
        Node::from_json(&json, &Place::default())
    });
    let instance = Arc::new(
        registry
            .read_game(
                &node(json!({"players": 2, "capacity": 9, "shared": [{"limit": 200}]})),
                1,
                None,
            )
            .unwrap()
            .0,
    );
    let world = World::new(
        instance.clone(),
        Arc::new(Graph::new(2, vec![(0, 1), (1, 0)])),
        1,
        0,
    );
    for name in ["aggressive", "response", "newton"] {
        let mut population = registry
            .read_algorithm(&node(json!(name)))
            .unwrap()
            .0
            .start(&world, instance.start(1, 0), 0..2);
        // Each reads the other's last broadcast.
        let turn = |k: u32| Turn {
            player: k % 2,
            slot: k % 2,
            reads: Reads {
                first: k % 2,
                end: k % 2 + 1,
            },
            number: u64::from(k / 2 + 1),
            start: 0.0,
            end: 1.0,
        };
        let (turns, mut reports): (Vec<Turn>, _) =
            ((0..200).map(turn).collect(), Vec::with_capacity(200));
        let before = ALLOCATIONS.get();
        population.play(&turns, &[1, 0], &mut reports);
        assert!(before > 0 && ALLOCATIONS.get() == before, "{name}");
    }
}

/// The iteration allocates, so this also shows that Newton's method finds these responses.
#[test]
fn a_formulas_responses_allocate_nothing() {
    for cost in [
        "sum(q * x^2 - 9 * x + x * S)",
        "sum(q * x^2.5 - 9 * log(1 + x) + max(0, x - 1)^2 + x * S)",
        "sum(x)^2 + sum(q * x^2 - 9 * x + x * S)",
        "log(sum(exp(x))) + x[i,0] * x[i,1] + sum(q * x^2 - 9 * x + x * S)",
    ] {
        for budget in [None, Some(2)] {
            let mut keys = json!({
                "kind": "formula",
                "dimension": 3,
                "cost": cost,
                "per_coordinate": {"q": [1, 2, 3]},
            });
            if let Some(budget) = budget {
                keys["budget"] = budget.into();
            }
            let node = Node::from_json(&keys, &Place::default());
            let (instance, _) = Registry::default().read_game(&node, 1, None).unwrap();
            let mut x = [0.5, 0.7, 0.8];
            // The first responses make room.
            instance
                .game()
                .respond(0, &mut x, &[0.1; 3], &[0.0, 0.0, 99.0]);
            instance.game().respond(0, &mut x, &[0.1; 3], &[0.0; 3]);
            let before = ALLOCATIONS.get();
            for player in 0..20 {
                let price = [0.0, 0.1, player as f64];
                instance.game().respond(player, &mut x, &[0.1; 3], &price);
            }
            assert_eq!(ALLOCATIONS.get(), before, "{cost}, {budget:?}");
        }
    }
}
