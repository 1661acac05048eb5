//! The equilibrium load on top of the base demand.

use super::axis::Axis;
use super::canvas::{GREY, Pen};
use super::chart::{self, Chart, Charts, Sample, Series};
use super::page::Page;
use super::{first_cell, heading, line_name};
use crate::plan::{Layout, Panel};
use crate::summarise::Study;

/// The demand per player in each time slot.
struct Load<'a> {
    base: &'a [f64],
    /// The base demand plus the players' mean action at the equilibrium.
    total: Vec<f64>,
}

impl<'a> Load<'a> {
    fn of(study: &'a Study, cell: usize) -> Option<Self> {
        let setup = &study.cells[cell].as_ref()?.setup;
        let base = setup.instance.game().base_load()?;
        let own = setup.instance.mean(&setup.equilibrium.x);
        let total = base.iter().zip(own).map(|(base, own)| base + own).collect();
        Some(Self { base, total })
    }
}

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let panels: Vec<Chart> = layout
        .panels
        .iter()
        .map(|panel| chart(study, layout, panel))
        .collect();
    // The peak stays clear of the frame.
    let heights = chart::samples_of(&panels)
        .flat_map(Sample::heights)
        .map(|y| 1.05 * y);
    let y = Axis::linear("Demand per player".into(), heights, true).styled(&layout.plot.y_style);
    chart::page(vec![Charts { y, panels }], String::new())
}

fn chart(study: &Study, layout: &Layout, panel: &Panel) -> Chart {
    let base = Load::of(study, first_cell(panel)).map_or(&[][..], |load| load.base);
    let mut series = vec![Series {
        label: "base demand".into(),
        pen: Pen::solid(GREY, 0.8),
        samples: stairs(base, |_| 0.0),
    }];
    // Cells that differ only in the algorithm or the network have one equilibrium, which is drawn
    // once.
    let mut drawn: Vec<Vec<f64>> = Vec::new();
    for (&style, cells) in panel {
        if let Some(load) = Load::of(study, cells[0])
            && !drawn.contains(&load.total)
        {
            series.push(Series {
                label: line_name(study, layout, &cells[..1]),
                pen: Pen::of_line(style),
                samples: stairs(&load.total, |slot| load.base[slot]),
            });
            drawn.push(load.total);
        }
    }
    if let [_, only] = &mut series[..] {
        only.label = "with the equilibrium load".into();
    }
    let slots = [0.0, base.len() as f64];
    Chart {
        heading: heading(study, layout, panel),
        x: Axis::linear("Time slot".into(), slots.into_iter(), false).styled(&layout.plot.x_style),
        series,
    }
}

/// A level for each slot, drawn as stairs and filled down to `floor`.
fn stairs(levels: &[f64], floor: impl Fn(usize) -> f64) -> Vec<Sample> {
    let mut samples = Vec::new();
    for (slot, &level) in levels.iter().enumerate() {
        let band = Some([floor(slot), level]);
        samples.extend([slot, slot + 1].map(|x| Sample {
            band,
            ..Sample::at(x as f64, level)
        }));
    }
    samples
}
