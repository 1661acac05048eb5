//! `report.html`: one page that needs no other file.

use super::escape::{html, plain};
use super::{claims, leaderboard, summary};
use crate::input::to_yaml;
use crate::shell;
use crate::simulate::NUMERICS_VERSION;
use crate::summarise::{Origin, Study};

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

pub fn page(study: &Study, svgs: &[String]) -> String {
    let (plan, experiment) = (&*study.plan, &study.plan.experiment);
    let title = html(&plain(&experiment.title));
    let mut body = format!("<h1>{title}</h1>\n");
    body.extend(svgs.iter().map(|svg| format!("<figure>{svg}</figure>\n")));

    body += "<h2>Summary</h2>\n";
    body.extend(leaderboard::table(study).map(|table| table.html()));
    let mut summary = summary::table(study);
    if summary.rows.len() > MAX_ROWS {
        summary.note += &format!(
            " Only the first {MAX_ROWS} rows are shown; summary.csv has all {}.",
            summary.rows.len()
        );
        summary.rows.truncate(MAX_ROWS);
    }
    body += &summary.html();

    if !plan.claims.is_empty() {
        body += "<h2>Claims</h2>\n";
        for (claim, judgement) in plan.claims.iter().zip(&study.judgements) {
            let (verdict, wording) = (
                judgement.verdict.name(),
                html(&plain(&claims::wording(plan, claim))),
            );
            body += &format!(
                "<h3><span class=\"{verdict}\">{verdict}</span> {wording}</h3>\n{}",
                claims::evidence(study, claim, judgement).html()
            );
        }
        body += &format!("<p class=\"note\">{}</p>\n", claims::METHOD);
    }

    if !plan.files.understood.is_empty() {
        body += &format!(
            "<h2>Data files</h2>\n<pre>{}</pre>\n",
            html(&plan.files.understood.join("\n"))
        );
    }
    for (cell, names) in study.named_networks() {
        let names: Vec<String> = (0..)
            .zip(names)
            .take(MAX_ROWS)
            .map(|(player, name)| format!("{player}: {name}"))
            .collect();
        let heading = html(&plain(&format!(
            "The players' names in the network of {} (all are in players.csv)",
            plan.name(cell)
        )));
        body += &format!(
            "<details><summary>{heading}</summary>{}</details>\n",
            html(&plain(&names.join("; ")))
        );
    }
    let (file, folder) = (
        format!("{}.yaml", experiment.name),
        shell::quote(&format!("results/{}", experiment.name)),
    );
    let commands = match study.origin {
        Origin::Simulated => format!(
            "asynag run {}\nasynag verify {folder}   # or: recompute from the results folder alone",
            shell::quote(&file)
        ),
        Origin::WallClock => format!(
            "mpirun -n PLAYERS asynag mpi {}   # wall-clock and not seeded: the numbers will \
             differ",
            shell::quote(&file)
        ),
    };
    let version = format!(
        "asynag {} (numerics version {NUMERICS_VERSION})",
        env!("CARGO_PKG_VERSION")
    );
    body += &format!(
        "<h2>To reproduce</h2>\n<p>With {version}:</p>\n<pre>{}</pre>\n",
        html(&commands)
    );
    body += &format!(
        "<p>The experiment, {}:</p>\n<pre>{}</pre>\n",
        html(&file),
        html(&to_yaml(&experiment.document.to_json()))
    );
    if let Some(setup) = study.setups().next() {
        body += &format!(
            "<p>Every setting of its first cell, defaults included:</p>\n<pre>{}</pre>\n",
            html(&to_yaml(&setup.resolved()))
        );
    }
    let head = format!(
        "<meta charset=\"utf-8\">\n<meta name=\"viewport\" \
         content=\"width=device-width\">\n<title>{title}</title>\n<style>{STYLE}</style>"
    );
    format!(
        "<!doctype html>\n<html \
         lang=\"en\">\n<head>\n{head}\n</head>\n<body>\n{body}</body>\n</html>\n"
    )
}
