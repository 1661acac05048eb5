use serde_json::Value;

use crate::study::{SMALL, Study};

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| line.parse().unwrap()).collect()
}

fn numbers(json: &Value) -> Vec<f64> {
    json.as_array().map_or_else(
        || vec![json.as_f64().unwrap()],
        |items| items.iter().flat_map(numbers).collect(),
    )
}

#[test]
fn a_newcomer_gets_results_in_an_empty_folder() {
    let study = Study::new("");
    study.ok("new study");
    study.asynag("new study").expect(2, "exists already");
    study.ok("check study.yaml").expect(0, "2 cells, 40 runs");
    study
        .ok("run study.yaml --set runs=6")
        .expect(0, "holds: The aggressive step is faster.");
    assert!(study.read("results/study/runs.csv").starts_with(
        "algorithm.kind,run,status,time_to_target_ms,final_gap,updates,messages,min_weight,\
         digest,stopped_ms,bits,bits_to_target\n"
    ));
    assert_eq!(study.outputs().len(), 16);
}

#[test]
fn a_trace_and_the_equilibrium_give_the_tables_numbers() {
    let study = Study::new(SMALL);
    study.ok("run e.yaml");
    let (trace, solution) = (
        lines(&study.ok("trace e.yaml --run 2").out),
        lines(&study.ok("solve e.yaml").out).remove(0),
    );
    assert_eq!(trace[0]["game"], solution["game"]);
    let mut x = trace[0]["x"].clone();
    for update in trace[1..]
        .iter()
        .filter(|update| update["end"].as_f64().unwrap() <= 2000.0)
    {
        x[update["player"].as_u64().unwrap() as usize] = update["x"].clone();
    }
    let best = numbers(&solution["x"]);
    let distance = numbers(&x)
        .iter()
        .zip(&best)
        .map(|(x, best)| (x - best).abs())
        .fold(0.0, f64::max);
    let row = &study.table("runs.csv")[2];
    let number = |name: &str| row[name].parse::<f64>().unwrap();
    assert_eq!(
        number("final_gap"),
        distance / best.iter().copied().fold(0.0, f64::max)
    );
    assert_eq!(
        (number("updates"), number("messages")),
        ((trace.len() - 1) as f64, 2.0 * (trace.len() + 3) as f64)
    );
    assert_eq!(
        number("min_weight"),
        trace[1..]
            .iter()
            .map(|update| update["y"].as_f64().unwrap())
            .fold(1.0, f64::min)
    );
}

#[test]
fn replay_stops_at_the_first_update_that_differs() {
    let study = Study::new(SMALL);
    let trace = lines(
        &study
            .ok("trace e.yaml --set algorithm.robust=true --set timing.loss=0.3")
            .out,
    );
    let replay = |alter: &dyn Fn(&mut Vec<Value>)| {
        let mut trace = trace.clone();
        alter(&mut trace);
        study.write(
            "t.jsonl",
            trace
                .iter()
                .map(|line| format!("{line}\r\n"))
                .collect::<String>(),
        );
        study.asynag("replay t.jsonl")
    };
    replay(&|_| ()).expect(0, &format!("all {} updates match", trace.len() - 1));
    replay(&|trace| trace[40]["x"][1] = trace[40]["x"][1].as_f64().unwrap().next_up().into())
        .expect(1, "t.jsonl, line 41: update 40");
    replay(&|trace| trace[40]["step"] = 1.into()).expect(1, "step is 1.0 in the trace");
    replay(&|trace| trace[40]["read"] = serde_json::json!([[1, 999]]))
        .expect(1, "not in its inbox");
    replay(&|trace| trace[40]["player"] = 9.into()).expect(1, "there is no player 9");
    replay(&|trace| trace[40] = "what".into()).expect(2, "line 41: not the update line");
    replay(&|trace| trace[0]["out"][0][0] = 9.into()).expect(2, "`out` must list");
    replay(&|trace| trace[0]["format"] = 99.into()).expect(2, "upgrade asynag");
    replay(&Vec::clear).expect(2, "the file is empty");
}

#[test]
fn solve_needs_no_variant_that_suits_the_game() {
    let solution = lines(
        &Study::new("game: {kind: oligopoly, shared: [{weights: 1, limit: 75}]}")
            .ok("solve e.yaml")
            .out,
    )
    .remove(0);
    assert!((solution["multipliers"][0].as_f64().unwrap() - 27.928565).abs() < 1e-6);
}

#[test]
fn a_collapsed_weight_is_reported_with_its_remedy() {
    let study = Study::new("{runs: 2, timing: {wake: free}, stop: {time: 2000}}");
    study
        .ok("run e.yaml")
        .expect(0, "2 of 2 runs diverged with a collapsed weight")
        .expect(0, "`timing.wake: on-message`");
    assert!(study.read("figures/e.svg").contains("2 of 2 diverged"));
    ["summary.csv", "curves.csv", "asynchrony.csv"]
        .iter()
        .for_each(|table| assert_eq!(study.column(table, "diverged")[0], "2"));
}

#[test]
fn runs_stop_by_gap_or_once_settled() {
    let study = Study::new("{runs: 1, game: {players: 4}, stop: {time: 100 s}, samples: 1000}");
    let stopped = |rule: &str| {
        study.ok(&format!("run e.yaml {rule}"));
        let (row, curve) = (
            study.table("runs.csv").remove(0),
            study.column("curves.csv", "median"),
        );
        assert_eq!((curve.len(), &curve[1000]), (1001, &row["final_gap"]));
        (
            row["updates"].parse::<u64>().unwrap(),
            row["final_gap"].parse::<f64>().unwrap(),
        )
    };
    let (whole, by_gap, settled) = (
        stopped(""),
        stopped("--set stop.gap=1e-3"),
        stopped("--set stop.settled.change=1e-8"),
    );
    assert!(by_gap.0 < settled.0 && settled.0 < whole.0);
    assert!(
        (7e-4..=1e-3).contains(&by_gap.1) && (1e-9..1e-5).contains(&settled.1),
        "{by_gap:?} {settled:?}"
    );
}

#[test]
fn cite_gives_every_setting_and_both_references() {
    let study = Study::new(&format!(
        "{SMALL}seed: 77\ngrid: {{network: [star], algorithm: [aggressive, consensus]}}"
    ));
    study.ok("run e.yaml");
    let (text, manifest) = (
        study.ok("cite results/e").out,
        study
            .read("results/e/manifest.json")
            .parse::<Value>()
            .unwrap(),
    );
    for words in [
        "seed 77",
        "step = 0.003",
        "patience = 20",
        "capacity = 500",
        "2101.08973",
        "1605.00267",
        "@misc{asynag",
        manifest["digest"].as_str().unwrap(),
    ] {
        assert!(text.contains(words), "{words}: {text}");
    }
}

#[cfg(not(feature = "mpi"))]
#[test]
fn without_the_feature_mpi_says_how_to_get_it() {
    Study::new(SMALL)
        .asynag("mpi e.yaml")
        .expect(2, "--features mpi");
}

#[test]
fn the_schema_names_required_keys_and_citations_survive_any_style() {
    let study = Study::new(
        "{$schema: schema.json, runs: 1, algorithm: consensus, network: star, stop: {time: 50}, plot: []}",
    );
    let schema: serde_json::Value = study.ok("schema").out.parse().unwrap();
    assert_eq!(
        schema["properties"]["timing"]["properties"]["pauses"]["items"]["required"][0],
        "until"
    );
    study.ok("run e.yaml");
    assert_eq!(
        study
            .ok("cite results/e")
            .out
            .matches("howpublished  = {arXiv:")
            .count(),
        2
    );
}
