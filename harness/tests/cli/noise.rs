//! `game.noise`, and the distributions that it brought.

use crate::study::Study;

#[test]
fn each_gradient_gets_an_error_of_the_size_asked_for() {
    // Alone with F = 2x and a step of 1/2, a player moves to minus half the error.
    for (noise, variance) in [("{normal: 3}", 9.0), ("{laplace: 3}", 18.0)] {
        let study = Study::new(&format!(
            "
timing: rounds
stop: {{rounds: 20000}}
algorithm: {{step: 0.5}}
game: {{kind: formula, players: 1, cost: x^2, lower: -inf, noise: {noise}}}"
        ));
        let errors: Vec<f64> = study
            .updates(0)
            .iter()
            .map(|update| -2.0 * update["x"][0].as_f64().unwrap())
            .collect();
        let moment =
            |power: i32| errors.iter().map(|error| error.powi(power)).sum::<f64>() / 20_000.0;
        assert!(
            moment(1).abs() < 0.1 && (moment(2) / variance - 1.0).abs() < 0.06,
            "{noise}: {} and {}",
            moment(1),
            moment(2)
        );
    }
}

#[test]
fn noisy_runs_keep_the_equilibrium_and_can_be_checked() {
    let study = Study::new(
        "
runs: 2
network: complete
game: {kind: quadratic, players: 4, noise: {normal: 0.5}}
stop: {time: 20 s}
grid:
  algorithm:
    - aggressive
    - pcpa
    - primal-dual
    - response
    - {kind: consensus, step: 0.03}
    - gossip
    - gradient-play",
    );
    study.ok("run e.yaml");
    assert!(
        study
            .numbers("runs.csv", "final_gap")
            .iter()
            .all(|gap| (1e-5..0.1).contains(gap))
    );
    (0..7).for_each(|cell| study.replay_and_audit(cell));
    let x = |set: &str| {
        study
            .ok(&format!("solve e.yaml {set}"))
            .out
            .parse::<serde_json::Value>()
            .unwrap()["x"]
            .take()
    };
    assert_eq!(x(""), x("--set game.noise=0"));
}

#[test]
fn doubtful_noise_is_refused() {
    for (yaml, words) in [
        ("game: {noise: 0.1}", "write {normal: 0.1}"),
        (
            "{game: {noise: {normal: 0.1}}, algorithm: newton}",
            "needs exact gradients",
        ),
        (
            "timing: {delay: {normal: {mean: 5, sd: 1}}}",
            "give it a `min`",
        ),
    ] {
        Study::new(yaml).asynag("check e.yaml").expect(2, words);
    }
    Study::new("timing: {delay: {normal: {mean: 5, sd: 1}, min: 0}}").ok("check e.yaml");
}
