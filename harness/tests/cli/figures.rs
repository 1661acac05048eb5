use crate::study::{SMALL, Study};

/// The figure's SVG, after checking that nothing in it lies outside the page.
#[track_caller]
fn svg(study: &Study, arguments: &str) -> String {
    study.ok(&format!("run e.yaml {arguments}"));
    let svg = study.read("figures/e.svg");
    let values = |attribute: &str| -> Vec<f64> {
        let lists = svg
            .split(attribute)
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap());
        lists
            .flat_map(|list| list.split([' ', ',']))
            .filter(|word| !word.is_empty())
            .map(|word| word.parse().unwrap())
            .collect()
    };
    let size = values(" viewBox=\"");
    assert!(
        values(" points=\"")
            .chunks(2)
            .all(|point| (0.0..=size[2]).contains(&point[0]) && (0.0..=size[3]).contains(&point[1]))
    );
    svg
}

fn has_text(svg: &str, text: &str) -> bool {
    svg.contains(&format!(">\n{text}\n</text>"))
}

fn first_line_is_drawn(svg: &str) -> bool {
    // One piece is the legend's.
    svg.matches("stroke=\"#0072B2\"").count() > 1
}

#[test]
fn zeros_infinities_flat_curves_and_single_runs_draw() {
    let zero = svg(
        &Study::new("{runs: 2, game: {players: 3, a: 200}, stop: {time: 2000}}"),
        "",
    );
    assert!(
        has_text(&zero, "Absolute distance to x* = 0")
            && has_text(&zero, "10⁰")
            && zero.matches(">\n0\n</text>").count() == 2
    );
    let blown = svg(
        &Study::new(
            "
runs: 2
game: {kind: quadratic, lower: -inf}
algorithm: {step: 1e9}
plot: {line: mean}",
        ),
        "",
    );
    assert!(blown.contains("2 of 2 diverged"));
    let flat = svg(&Study::new(SMALL), "--set runs=1 --set stop.time=1e-6");
    assert!(has_text(&flat, "A single run."));
    let always_zero = svg(
        &Study::new("{runs: 1, game: {players: 1}, algorithm: average, samples: 1}"),
        "",
    );
    assert!(
        [zero, blown, flat, always_zero]
            .iter()
            .all(|svg| first_line_is_drawn(svg))
    );
}

#[test]
fn plot_sets_size_labels_limits_and_axes() {
    let study = Study::new(&format!(
        "{SMALL}grid: {{network: [log, star], game.players: [3, 4]}}"
    ));
    let default = svg(&study, "");
    assert!(
        default.contains("width=\"516pt\"")
            && has_text(&default, "(b) players = 4")
            && has_text(&default, "Simulated time (s)")
    );
    let styled = svg(
        &study,
        "--set plot.size=one-column --set plot.lines=game.players --set plot.x=messages --set \
         plot.y_label=Error --set plot.y_limits=[1e-8,1]",
    );
    assert!(
        styled.contains("width=\"252pt\"")
            && ["(b) star", "Messages sent", "Error", "10⁻⁸"]
                .iter()
                .all(|text| has_text(&styled, text))
    );
    assert!(
        svg(&study, "--set plot.size=[127,101.6]").contains("width=\"360pt\" height=\"288pt\"")
    );
    assert!(has_text(
        &svg(
            &study,
            "--set plot.kind=summary --set plot.y=[diverged,rate,gap,time_to_target]"
        ),
        "Runs diverged (%)"
    ));
    assert!(has_text(
        &svg(&study, "--set plot.kind=timeline"),
        "player 3"
    ));
}

#[test]
fn users_words_stay_text() {
    let study = Study::new(&format!(
        "{SMALL}title: <script>α & β_1\ngrid: {{network: [{{kind: log, label: '=1+1 | 5% <b>'}}]}}"
    ));
    assert!(has_text(&svg(&study, ""), "&lt;script&gt;α &amp; β_1"));
    let page = study.read("results/e/report.html");
    assert!(
        !page.contains("<script")
            && !page.contains("<b>")
            && !page.contains("src=")
            && !page.contains("href=")
    );
    assert_eq!(study.column("runs.csv", "network")[0], "'=1+1 | 5% <b>");
    assert!(
        study
            .read("results/e/summary.md")
            .contains(r"| =1+1 \| 5% &lt;b&gt; |")
    );
    assert!(
        study
            .read("results/e/summary.tex")
            .contains(r"=1+1 \textbar{} 5\% \textless{}b\textgreater{} &")
    );
}

#[test]
fn every_logarithmic_axis_has_numbers_and_a_place_for_zero() {
    let study = Study::new(&format!(
        "\
{}grid: {{timing.loss: [0, 1e-4, 1e-3, 1e-2, 1e-1]}}
plot: [{{y_limits: [0.62, 0.78]}}, {{name: s, kind: summary, y: gap}}]",
        crate::study::SMALL
    ));
    study.ok("run e.yaml");
    for (figure, ticks) in [("e", ["0.64", "0.74"]), ("e-s", ["0", "10⁻⁴"])] {
        let svg = study.read(&format!("figures/{figure}.svg"));
        assert!(
            ticks
                .iter()
                .all(|tick| svg.contains(&format!("\n{tick}\n</text>"))),
            "{figure}"
        );
    }
}

#[test]
fn a_timeline_has_an_arrow_for_each_message_that_was_sent() {
    let game = "runs: 1, game: {kind: quadratic, players: 3}, network: complete";
    let arrows = |rest: &str| {
        let study = Study::new(&format!(
            "{{{game}, {rest}, plot: {{kind: timeline, x_limits: [0, 1000]}}}}"
        ));
        study.ok("run e.yaml");
        // Each arrow's head is a polygon in the messages' colour, and so is that of the legend.
        let figure = study.read("figures/e.svg").to_uppercase();
        let heads = figure
            .lines()
            .filter(|line| line.starts_with("<POLYGON") && line.contains("#D55E00"));
        (
            heads.count() - 1,
            study.numbers("runs.csv", "messages")[0] as usize,
        )
    };
    let silent =
        "algorithm: {kind: consensus, trigger: {threshold: 1e9, decay: 1}}, stop: {time: 200}";
    assert_eq!(arrows(silent), (6, 6));
    let (drawn, sent) = arrows("algorithm: gossip, stop: {time: 80}");
    assert!(drawn == sent && sent > 10, "{drawn} of {sent}");
}

#[test]
fn the_actions_of_average_are_drawn_against_the_mean_of_the_start() {
    let study = Study::new(
        "
runs: 1
game: {kind: quadratic, players: 3, start: [1, 2, 3]}
algorithm: average
stop: {time: 300}
plot: {kind: actions}",
    );
    study.ok("run e.yaml");
    let figure = study.read("figures/e.svg");
    // The game's own equilibrium is above 9, which would stretch the axis that far.
    assert!(figure.contains("the mean of the starting points") && figure.contains("2.5"));
}

#[test]
fn a_quantity_that_is_named_twice_is_shown_once() {
    let study = Study::new("{runs: 1, stop: {time: 100}, plot: {y: [gap, gap]}}");
    study.ok("run e.yaml").expect(0, "names a quantity twice");
    let twice = study.read("figures/e.svg");
    study.ok("run e.yaml --set plot.y=gap");
    assert_eq!(twice, study.read("figures/e.svg"));
}
