//! Exit 2, with the file, the line, the key and the remedy, before anything is written.

use crate::study::{SMALL, Study, undisturbed};

#[test]
fn each_fault_is_named_and_nothing_is_written() {
    for (yaml, expected) in [
        (
            "seed: 1\nrusn: 3",
            "e.yaml, line 2: rusn: unknown key; did you mean `runs`?",
        ),
        (
            "timing:\n  wake: free\n  dealy: 3",
            "e.yaml, line 3: timing.dealy: unknown key; did you mean `delay`?",
        ),
        ("runs: 1\nruns: 2", "e.yaml, line 2: runs: repeated key"),
        (
            "algorithm: agressive",
            "line 1: algorithm.kind: unknown name `agressive`; did you mean `aggressive`?",
        ),
        (
            "algorithm:\n  step: .nan",
            "line 2: algorithm.step: expected a positive number",
        ),
        ("algorithm:\n  step: 0,003", "write decimals with a point"),
        ("runs: 2.5", "runs: expected a whole number"),
        ("runs:", "line 1: runs: expected a whole number"),
        ("stop: {time: 0}", "stop.time: expected a positive time"),
        ("stop: {time: 20 m}", "stop.time: expected a positive time"),
        ("stop: 5", "stop: expected a map"),
        ("timing: {delay: -1}", "timing.delay: expected a time"),
        (
            "timing: {delay: {exponential: 0}}",
            "timing.delay.exponential: expected a positive time",
        ),
        (
            "timing: {jitter: {uniform: [0, 0]}}",
            "timing.jitter: its median is 0",
        ),
        (
            "timing: {delay: {uniform: [3, 1]}}",
            "the lower end must come first",
        ),
        (
            "timing: {delay: {exponential: 1, constant: 2}}",
            "exactly one of",
        ),
        (
            "timing: {pace: [1, 2]}",
            "timing.pace: has 2 values, but there are 20 players",
        ),
        (
            "timing: {pauses: [{player: 20, until: 5}]}",
            "there is no player 20",
        ),
        ("timing: {loss: 1}", "timing.loss: expected a fraction"),
        ("timing: {pace: 1e-12}", "over the limit of 1e12"),
        (
            "game:\n  a: [1, 2, 3]",
            "line 2: game.a: has 3 values, but there are 10 markets",
        ),
        (
            "game:\n  players: 2\n  a: [[1, 2], [3]]",
            "line 3: game.a: expected a row of 2",
        ),
        (
            "game: {a: {file: none.csv}}",
            "line 1: game.a: cannot read none.csv",
        ),
        (
            "game: {a: {pareto: {scale: 1, shape: 0.005}}}",
            "was drawn, which is over the limit",
        ),
        ("game: {b: 0}", "game.b: expected a positive number"),
        (
            "game: {players: 1e9}",
            "game.players: expected a whole number from 1 to 1000000",
        ),
        (
            "game: {players: 1e6, markets: 1000}",
            "game.markets: players × markets is over the limit",
        ),
        (
            "game: {players: 1e5}\nnetwork: complete",
            "line 2: network: 9999900000 links are over the limit",
        ),
        (
            "game: {shared: [{limit: 5}]}",
            "`aggressive` cannot handle shared constraints; use primal-dual",
        ),
        ("algorithm: consensus", "needs an undirected network"),
        (
            "network: {kind: circulant, offsets: [2, 4]}",
            "no path from 0 to 1",
        ),
        ("network: circulant", "network.offsets: missing"),
        (
            "grid:\n  algorithm.stpe: [1]",
            "line 2: algorithm.stpe: unknown key; did you mean `step`?",
        ),
        (
            "grid:\n  algorithm.step:\n    - 0.1\n    - -1",
            "line 4: algorithm.step: expected a positive number, found `-1` (in the cell algorithm.step = -1)",
        ),
        ("grid: {seed: []}", "grid.seed: the list is empty"),
        (
            "grid: {algorithm.step: [0.001, 1e-3]}",
            "`0.001` occurs twice",
        ),
        (
            "grid: {stop.time: {from: 1, to: 9, count: 2000}, target: {from: 1, to: 9, count: 2000}}",
            "limit of 1000000 cells",
        ),
        (
            "runs: 1e6\ngrid: {seed: {from: 1, to: 11, count: 11, scale: linear}}",
            "limit of 10000000 runs",
        ),
        ("tune: {seed: [1, 2]}", "tune.seed: cannot be tuned"),
        (
            "grid: {network: [log, star]}\nclaims: [{order: [log, stra]}]",
            "line 2: claims[0]: no cell that runs is labelled `stra`; did you mean `star`?",
        ),
        (
            "plot: {lines: seed}",
            "plot.lines: the grid has no axis `seed`",
        ),
        (
            "plot: {name: ../x}",
            "plot.name: becomes part of a file name",
        ),
        ("plot: {y_limits: [0, 1]}", "both ends must be positive"),
        ("plot: {kind: load}", "needs a game with a base load"),
        ("", "the file is empty"),
    ] {
        let study = Study::new(yaml);
        study.write("fine.yaml", SMALL);
        study.asynag("run fine.yaml e.yaml").expect(2, expected);
        assert!(
            !study.path("results").exists() && !study.path("figures").exists(),
            "{yaml}"
        );
    }
}

#[test]
fn faults_outside_the_file_are_named_too() {
    let study = Study::new(SMALL);
    study.write("big.yaml", vec![b'#'; 5 << 20]);
    study
        .asynag("check big.yaml")
        .expect(2, "over the limit of 4 MiB");
    study
        .asynag("check none.yaml")
        .expect(2, "cannot read none.yaml");
    study
        .asynag("run e.yaml --set runs")
        .expect(2, "--set runs: expected path=value");
    study
        .asynag("run e.yaml --set timing.patince=3")
        .expect(2, "--set timing.patince=3: timing.patince: unknown key");
    study
        .asynag("run e.yaml --shard 0/2")
        .expect(2, "1 ≤ K ≤ N");
    study
        .asynag("run e.yaml --out big.yaml")
        .expect(2, "is a file, where a folder is needed");
    study
        .asynag("trace e.yaml --cell 1")
        .expect(2, "has no cell 1");
    study.write("costs.csv", "1,2\n3,x\n");
    study
        .asynag("check e.yaml --set game.a.file=costs.csv")
        .expect(2, "costs.csv, line 2: game.a: column 2");
}

#[test]
fn another_spelling_gives_the_same_tables() {
    let clean = undisturbed(
        "\
runs: 10
game: {players: 4}
stop: {time: 2000}
grid: {algorithm.kind: [non-adaptive], network: [star]}",
    );
    let messy = "\u{feff}definitions: {a: &a {Time: 2 s}}\r\nRUNS: 1e1\r\nGame: {Players: \
        4.0}\r\nstop: {<<: *a}\r\nsamples: 4_00\r\n\
                 grid: {Algorithm.Kind: [Non_Adaptive], NETWORK: [Star]}\r\n";
    let differing: Vec<_> = undisturbed(messy)
        .into_iter()
        .filter(|(path, digest)| clean[path] != *digest)
        .map(|(path, _)| path)
        .collect();
    let holds_the_text = ["manifest.json", "report.html", "experiment.yaml"];
    assert!(
        differing
            .iter()
            .all(|path| holds_the_text.iter().any(|name| path.ends_with(name))),
        "{differing:?}"
    );
}
