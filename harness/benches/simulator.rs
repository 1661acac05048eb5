//! Criterion benchmarks, from the projection up to a sweep.

use std::hint::black_box;

use asynag::algorithms::random::Stream;
use asynag::bench::Bench;
use criterion::{BenchmarkId, Criterion, Throughput};

fn projection(criterion: &mut Criterion) {
    let bench = Bench::new("{}");
    let (instance, _, equilibrium) = bench.problem();
    let mut stream = Stream::new(1, "bench", 0);
    for (name, spread) in [("inside", 0.01), ("clipping", 10.0)] {
        let points: Vec<[f64; 20]> = (0..1000)
            .map(|_| std::array::from_fn(|l| equilibrium[l] + spread * stream.normal()))
            .collect();
        let mut points = points.iter().cycle();
        criterion.bench_function(&format!("projection/{name}"), |timer| {
            timer.iter(|| {
                instance
                    .game()
                    .project(0, black_box(&mut points.next().unwrap().clone()))
            });
        });
    }
}

fn updates(criterion: &mut Criterion) {
    let (one, sweep) = (
        Bench::new("{}"),
        Bench::new("grid: {algorithm.step: {from: 0.001, to: 0.003, count: 8}}"),
    );
    let count = one.schedule(0).updates;
    let mut group = criterion.benchmark_group("updates");
    group.throughput(Throughput::Elements(count));
    group.bench_function("schedule", |timer| timer.iter(|| one.schedule(0)));
    group.bench_function("run", |timer| timer.iter(|| one.simulate(0)));
    group.throughput(Throughput::Elements(8 * count));
    group.bench_function("sweep of 8", |timer| timer.iter(|| sweep.simulate(0)));
}

fn growth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("messages");
    group.sample_size(10);
    for (players, time) in [(20, 20_000), (100, 4000), (1000, 500), (10_000, 100)] {
        let bench = Bench::new(&format!(
            "{{game: {{players: {players}}}, stop: {{time: {time}}}, samples: 10}}"
        ));
        group.throughput(Throughput::Elements(bench.schedule(0).messages));
        group.bench_function(BenchmarkId::new("players", players), |timer| {
            timer.iter(|| bench.simulate(0))
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    projection(&mut criterion);
    updates(&mut criterion);
    growth(&mut criterion);
    criterion.final_summary();
}
