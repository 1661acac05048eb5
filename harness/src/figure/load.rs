//! The equilibrium load on top of the base demand.

use super::axis::Axis;
use super::canvas::{GREY, Pen};
use super::chart::{self, Charts, Sample, Series};
use super::page::Page;
use super::{first_cell, heading, line_name};
use crate::plan::{Layout, Panel};
use crate::summarise::Study;

/// A level for each slot, drawn as stairs and filled down to `floor`.
fn stairs(levels: &[f64], floor: impl Fn(usize) -> f64) -> Vec<Sample> {
    let step = |(slot, &y): (usize, &f64)| {
        [slot, slot + 1].map(|x| Sample {
            x: x as f64,
            y,
            band: Some([floor(slot), y]),
            marker: None,
        })
    };
    levels.iter().enumerate().flat_map(step).collect()
}

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let plot = &layout.plot;
    let loads = |cell: usize| {
        let setup = &study.cells[cell].as_ref()?.setup;
        let base = setup.instance.game().base_load()?;
        Some((
            base,
            base.iter()
                .zip(setup.instance.mean(&setup.equilibrium.x))
                .map(|(base, own)| base + own)
                .collect::<Vec<f64>>(),
        ))
    };
    let panel = |panel: &Panel| {
        let base = loads(first_cell(panel)).map_or(&[][..], |(base, _)| base);
        let mut series = vec![Series {
            label: "base demand".into(),
            pen: Pen::solid(GREY, 0.8),
            samples: stairs(base, |_| 0.0),
        }];
        let mut drawn: Vec<(usize, usize, Vec<f64>, &[f64])> = Vec::new();
        for (&style, cells) in panel {
            // Cells that differ only in the algorithm or the network have one equilibrium.
            let new = loads(cells[0])
                .filter(|(_, total)| drawn.iter().all(|(_, _, other, _)| other != total));
            drawn.extend(new.map(|(base, total)| (style, cells[0], total, base)));
        }
        for (style, cell, total, base) in &drawn {
            let label = if drawn.len() == 1 {
                "with the equilibrium load".into()
            } else {
                line_name(study, layout, &[*cell])
            };
            series.push(Series {
                label,
                pen: Pen::of_line(*style),
                samples: stairs(total, |slot| base[slot]),
            });
        }
        let x = Axis::linear(
            "Time slot".into(),
            [0.0, base.len() as f64].into_iter(),
            false,
        );
        (
            heading(study, layout, panel),
            x.styled(&plot.x_style),
            series,
        )
    };
    let panels: Vec<_> = layout.panels.iter().map(panel).collect();
    let heights = panels
        .iter()
        .flat_map(|(.., series)| series)
        .flat_map(|series| &series.samples)
        .flat_map(Sample::heights);
    let y = Axis::linear("Demand per player".into(), heights.map(|y| 1.05 * y), true)
        .styled(&plot.y_style);
    chart::page(vec![Charts { y, panels }], String::new())
}
