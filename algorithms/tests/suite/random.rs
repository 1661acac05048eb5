use asynag_algorithms::random::{Distribution, Distributions, Stream};
use asynag_algorithms::settings::{Json, Kind, Number, json};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

fn distribution(json: Json) -> Distribution {
    Distributions(Number::Time)
        .read(&crate::node(&json))
        .unwrap()
        .0
}

fn draws(json: Json, count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    distribution(json).fill(&mut Stream::new(1, "test", 0), &mut values);
    values
}

#[test]
fn a_stream_is_chacha8_keyed_by_seed_run_and_purpose() {
    let key = blake3::hash(&[&7_u64.to_le_bytes()[..], &3_u64.to_le_bytes(), b"delay"].concat());
    let (mut stream, mut reference) = (
        Stream::new(7, "delay", 3),
        ChaCha8Rng::from_seed(key.into()),
    );
    (0..1000).for_each(|_| assert_eq!(stream.bits(), reference.next_u64()));
}

#[test]
fn samples_follow_their_distribution_functions() {
    let normal = |x: f64| 0.5 * libm::erfc(-x / 2_f64.sqrt());
    let cases: [(Json, &dyn Fn(f64) -> f64); 5] = [
        (json!({"exponential": 5}), &|x| 1.0 - (-x / 5.0).exp()),
        (json!({"uniform": [2, 6]}), &|x| (x - 2.0) / 4.0),
        (json!({"half-normal": {"offset": 1, "sd": 5}}), &|x| {
            2.0 * normal((x - 1.0) / 5.0) - 1.0
        }),
        (json!({"log-normal": {"median": 3, "sigma": 0.5}}), &|x| {
            normal((x / 3.0).ln() / 0.5)
        }),
        (json!({"pareto": {"scale": 2, "shape": 1.5}}), &|x| {
            1.0 - (2.0 / x).powf(1.5)
        }),
    ];
    for (json, function) in cases {
        let mut values = draws(json.clone(), 400_000);
        values.sort_by(f64::total_cmp);
        let n = values.len() as f64;
        let kolmogorov = values
            .iter()
            .enumerate()
            .map(|(k, &x)| (function(x) - k as f64 / n).abs())
            .fold(0.0, f64::max);
        assert!(
            kolmogorov * n.sqrt() < 1.95,
            "{json} is rejected at the 0.1% level"
        );
    }
}

#[test]
fn the_exponential_is_right_in_its_tail_and_near_zero() {
    let values = draws(json!({"exponential": 1}), 8_000_000);
    for (low, high) in [
        (0.0, 0.001),
        (0.001, 0.03),
        (6.0, 9.0),
        (9.0, 10.5),
        (10.5, f64::INFINITY),
    ] {
        let expected = 8e6 * (f64::exp(-low) - f64::exp(-high));
        let found = values.iter().filter(|&&x| low <= x && x < high).count() as f64;
        assert!(
            (found - expected).abs() < 4.0 * expected.sqrt(),
            "{found} in [{low}, {high}), expected {expected}"
        );
    }
}

#[test]
fn bounds_cap_and_bulk_draws_equal_single_ones() {
    let mut stream = Stream::new(1, "test", 0);
    let single: Vec<f64> = (0..5000)
        .map(|_| distribution(json!({"exponential": 5})).sample(&mut stream))
        .collect();
    assert_eq!(draws(json!({"exponential": 5}), 5000), single);
    assert_eq!(
        draws(json!({"exponential": 5, "min": 1, "max": 8}), 5000),
        single.iter().map(|x| x.clamp(1.0, 8.0)).collect::<Vec<_>>()
    );
}

/// If one of these changes, so does every seeded result: raise the numerics version.
#[test]
fn the_samplers_are_pinned() {
    let digest = |json: Json| {
        blake3::hash(
            &draws(json, 20_000)
                .iter()
                .flat_map(|x| x.to_le_bytes())
                .collect::<Vec<u8>>(),
        )
        .to_hex()[..12]
            .to_string()
    };
    let kinds = [
        json!({"uniform": [0, 1]}),
        json!({"exponential": 1}),
        json!({"half-normal": {"sd": 1}}),
        json!({"log-normal": {"median": 1, "sigma": 1}}),
        json!({"pareto": {"scale": 1, "shape": 2}}),
    ];
    assert_eq!(
        kinds.map(digest),
        [
            "ec1c4aa86208",
            "9146dd22be72",
            "5334709d2151",
            "76234747f21f",
            "7fce03f9e978"
        ]
    );
}
