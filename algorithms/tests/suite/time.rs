//! Floors, remainders and series at times that rounding has moved.

use asynag_algorithms::settings::json;
use proptest::prelude::*;

use crate::formulas::formula;
use crate::{game, seeded};

/// A formula's value as a function of the time.
fn of_time(text: &str) -> impl Fn(f64) -> f64 + use<> {
    let instance = game(formula(json!({
        "dimension": 1,
        "tables": {"d": [10, 11, 12, 13]},
        "cost": format!("x * ({text})"),
    })));
    move |time| instance.game().cost_at(time, 0, &[1.0], &[1.0]).unwrap()
}

/// The same in whole numbers, where nothing is rounded. It takes the time in tenths of a second.
type Exact = fn(i64) -> i64;

#[test]
fn a_step_in_time_is_where_whole_numbers_put_it() {
    let cases: [(&str, Exact); 10] = [
        ("floor(t)", |tenths| tenths / 10),
        ("floor(t / 0.3)", |tenths| tenths / 3),
        ("floor(t - 63)", |tenths| (tenths - 630).div_euclid(10)),
        ("floor(63 - t)", |tenths| (630 - tenths).div_euclid(10)),
        ("floor(min(t, 1e15))", |tenths| tenths / 10),
        ("floor(10 * (0.1 * floor(t) - 6.3))", |tenths| {
            tenths / 10 - 63
        }),
        ("floor(sqrt(10 * t))", i64::isqrt),
        ("d[floor((t % 0.4) * 10)]", |tenths| 10 + tenths % 4),
        ("d[(10 * t) % 4]", |tenths| 10 + tenths % 4),
        ("d[floor(t) % 2]", |tenths| 10 + tenths / 10 % 2),
    ];
    for (text, exact) in cases {
        let value = of_time(text);
        for tenths_per_round in [1, 3, 7, 11] {
            let dt = tenths_per_round as f64 / 10.0;
            for round in 0..3000 {
                let expected = exact(round * tenths_per_round) as f64;
                assert_eq!(
                    value(round as f64 * dt),
                    expected,
                    "{text} in round {round} of {dt} s"
                );
            }
        }
    }
}

#[test]
fn a_time_just_before_a_step_is_not_on_it() {
    assert_eq!(of_time("floor(t)")(63.0 - 1e-9), 62.0);
    assert_eq!(of_time("floor(t + 1e9)")(63.0 - 1e-4), 1e9 + 62.0);
    assert!(of_time("t % 7")(63.0 - 1e-9) > 6.99);
}

#[test]
fn a_remainder_of_constants_is_in_its_range_too() {
    for (text, expected) in [
        ("6.8 % 0.4", 0.0),
        ("(-1e-20) % 1", 0.0),
        ("7 % (-3)", -2.0),
        // 10 is 1 more than a multiple of 3, and so is each power of it.
        ("1e17 % 3", 1.0),
        ("(-1e17) % 3", 2.0),
    ] {
        assert_eq!(
            of_time(&format!("1 + {text}"))(0.0),
            1.0 + expected,
            "{text}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_remainder_is_never_negative_and_never_its_divisor(a in -2000..2000, b in 1..40) {
        let [a, b] = [a, b].map(|tenths| f64::from(tenths) / 10.0);
        for rest in [
            of_time(&format!("({a}) % {b}"))(0.0),
            of_time(&format!("t % {b}"))(a),
        ] {
            prop_assert!((0.0..b).contains(&rest), "{a} % {b} is {rest}");
        }
    }
}
