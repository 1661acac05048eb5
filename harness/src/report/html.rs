//! `report.html`: one page that needs no other file.

use super::escape::{html, plain};
use super::{claims, leaderboard, summary};
use crate::input::to_yaml;
use crate::simulate::NUMERICS_VERSION;
use crate::summarise::{Origin, Study};
use crate::system::shell;

/// A browser is slow to show a longer table.
const MAX_ROWS: usize = 2000;

const STYLE: &str = "body{font:16px/1.5 \
                     system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:62rem;margin:\
                     2rem auto;padding:0 1rem}h2{margin-top:2.2rem;border-bottom:1px solid \
                     #ddd}h3{font-size:1rem;margin-bottom:.3rem}figure{margin:1.5rem 0}figure \
                     svg{zoom:1.4;max-width:100%;height:auto}.scroll{overflow-x:\
                     auto}table{border-collapse:collapse;border-block:2px \
                     solid;font-size:.9rem}thead{border-bottom:1px solid}th,td{padding:.2rem \
                     .7rem;text-align:left}.number{text-align:right;font-variant-numeric:\
                     tabular-nums;white-space:nowrap}pre{background:#f5f5f5;padding:.8rem;\
                     overflow-x:auto;font-size:.85rem}.note{color:#555;font-size:.85rem}.holds,.\
                     fails,.inconclusive{color:#fff;border-radius:.3rem;padding:.1rem \
                     .45rem;margin-right:.4rem}.holds{background:#0072b2}.fails{background:#\
                     b84a00}.inconclusive{background:#666}";

/// `svgs` are the figures.
pub fn page(study: &Study, svgs: &[String]) -> String {
    let title = words(&study.plan.experiment.title);
    let mut body = format!("<h1>{title}</h1>\n");
    for svg in svgs {
        body += &format!("<figure>{svg}</figure>\n");
    }
    body += &summary_section(study);
    body += &claims_section(study);
    body += &data_section(study);
    body += &reproduction_section(study);
    let head = format!(
        "<meta charset=\"utf-8\">\n<meta name=\"viewport\" \
         content=\"width=device-width\">\n<title>{title}</title>\n<style>{STYLE}</style>"
    );
    format!(
        "<!doctype html>\n<html \
         lang=\"en\">\n<head>\n{head}\n</head>\n<body>\n{body}</body>\n</html>\n"
    )
}

/// A user's words, on one line.
fn words(text: &str) -> String {
    html(&plain(text))
}

fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>\n", html(text))
}

fn summary_section(study: &Study) -> String {
    let mut section = String::from("<h2>Summary</h2>\n");
    if let Some(leaderboard) = leaderboard::table(study) {
        section += &leaderboard.html();
    }
    let mut summary = summary::table(study);
    let rows = summary.rows.len();
    if rows > MAX_ROWS {
        summary.note +=
            &format!(" Only the first {MAX_ROWS} rows are shown; summary.csv has all {rows}.");
        summary.rows.truncate(MAX_ROWS);
    }
    section + &summary.html()
}

fn claims_section(study: &Study) -> String {
    let plan = &*study.plan;
    if plan.claims.is_empty() {
        return String::new();
    }
    let mut section = String::from("<h2>Claims</h2>\n");
    for (claim, judgement) in plan.claims.iter().zip(&study.judgements) {
        let verdict = judgement.verdict.name();
        let wording = words(&claims::wording(plan, claim));
        section += &format!("<h3><span class=\"{verdict}\">{verdict}</span> {wording}</h3>\n");
        section += &claims::evidence(study, claim, judgement).html();
    }
    section + &format!("<p class=\"note\">{}</p>\n", claims::METHOD)
}

/// How the data files were understood, and which player has which name.
fn data_section(study: &Study) -> String {
    let plan = &*study.plan;
    let mut section = String::new();
    if !plan.files.understood.is_empty() {
        section += "<h2>Data files</h2>\n";
        section += &preformatted(&plan.files.understood.join("\n"));
    }
    for (cell, names) in study.named_networks() {
        let names: Vec<String> = (0..MAX_ROWS)
            .zip(names)
            .map(|(player, name)| format!("{player}: {name}"))
            .collect();
        let names = words(&names.join("; "));
        let heading = words(&format!(
            "The players' names in the network of {} (all are in players.csv)",
            plan.name(cell)
        ));
        section += &format!("<details><summary>{heading}</summary>{names}</details>\n");
    }
    section
}

fn reproduction_section(study: &Study) -> String {
    let experiment = &study.plan.experiment;
    let folder = shell::quote(&format!("results/{}", experiment.name));
    let commands = match study.origin {
        Origin::Simulated => format!(
            "asynag verify --strict {folder}   # recomputes every file, and compares\n\
             asynag run {folder} --out again --figures again"
        ),
        Origin::WallClock => format!(
            "mpirun -n PLAYERS asynag mpi {folder} --out again --figures again   # wall-clock and \
             not seeded: the numbers will differ"
        ),
    };
    let version = format!(
        "asynag {} (numerics version {NUMERICS_VERSION})",
        env!("CARGO_PKG_VERSION")
    );
    let mut section = format!("<h2>To reproduce</h2>\n<p>With {version}:</p>\n");
    section += &preformatted(&commands);
    section += "<p>The experiment:</p>\n";
    section += &preformatted(&to_yaml(&experiment.document.to_json()));
    if let Some(setup) = study.setups().next() {
        section += "<p>Every setting of its first cell, defaults included:</p>\n";
        section += &preformatted(&to_yaml(&setup.resolved()));
    }
    section
}
