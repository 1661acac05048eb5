//! Times contestants side by side. They take turns, so that drift in the machine's speed hits all
//! alike, and each figure is the median of its rounds.

use std::time::Instant;

use asynag::bench::Measured;

/// A name, and work that takes a run's number and returns how many units it did.
pub type Contestant<'a> = (&'a str, &'a dyn Fn(u64) -> u64);

/// Prints and returns the nanoseconds that each takes for a unit.
pub fn race<const N: usize>(unit: &str, rounds: usize, contestants: [Contestant; N]) -> [f64; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for round in 0..rounds {
        for ((_, work), times) in contestants.iter().zip(&mut times) {
            let start = Instant::now();
            let units = work(round as u64 % 8);
            times.push(start.elapsed().as_secs_f64() * 1e9 / units as f64);
        }
    }
    std::array::from_fn(|k| {
        times[k].sort_by(f64::total_cmp);
        let median = times[k][rounds / 2];
        println!("{:<44} {} per {unit}", contestants[k].0, readable(median));
        median
    })
}

fn readable(nanoseconds: f64) -> String {
    if nanoseconds < 1e6 {
        format!("{nanoseconds:>8.1} ns")
    } else {
        format!("{:>8.1} ms", nanoseconds / 1e6)
    }
}

pub fn updates(cells: Vec<Measured>) -> u64 {
    cells.iter().map(|measured| measured.updates).sum()
}
