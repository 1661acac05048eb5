//! The leaderboard as a grid of times, shaded by how far each is behind the best of its row.

use super::canvas::{Align, Canvas, Colour, GREY, INK, PAPER, Pen};
use super::first_cell;
use super::geometry::Area;
use super::legend::{Key, Mark};
use super::page::{Page, Tile};
use super::text::{self, LEADING, NOTE, SMALL};
use crate::plan::{Layout, Panel};
use crate::report::leaderboard::{Entry, best_in_row, column_names, is_yardstick};
use crate::spec::Unit;
use crate::summarise::CellSummary;
use crate::summarise::Study;

const ROW: f64 = 15.5;
const HEADER: f64 = 2.0 * SMALL * LEADING + 2.0;

/// The largest ratio to the best that a shade stands for.
const SHADES: [(f64, Colour, &str); 4] = [
    (1.0, Colour(8, 81, 156), "best in its row"),
    (3.0, Colour(107, 174, 214), "within 3×"),
    (10.0, Colour(189, 215, 231), "within 10×"),
    (f64::INFINITY, Colour(235, 242, 250), "slower"),
];
const FAILED: Colour = Colour(253, 208, 162);
const YARDSTICK: Colour = Colour(225, 225, 225);

pub fn page<'a>(study: &'a Study, layout: &'a Layout) -> Page<'a> {
    let key = |colour: Colour, label: &str| Key {
        label: label.into(),
        mark: Mark::Patch(colour),
    };
    let mut legend: Vec<Key> = SHADES
        .iter()
        .map(|&(_, colour, label)| key(colour, label))
        .collect();
    legend.push(key(FAILED, "some runs failed"));
    legend.extend(
        study
            .setups()
            .any(|setup| is_yardstick(setup))
            .then(|| key(YARDSTICK, "yardstick")),
    );
    let tile = Tile {
        heading: String::new(),
        legend,
        draw: Box::new(move |canvas: &Canvas, area: Area| draw(canvas, area, study, layout)),
    };
    let height = HEADER + ROW * layout.panels.len() as f64 + 2.0;
    let note = format!(
        "Median {} to the target, with the number of runs that diverged or missed it. Yardsticks \
         only average, or know the true aggregate. n/a: the variant does not apply.",
        study.unit_of(layout.measure()).plural()
    );
    Page {
        rows: vec![vec![tile]],
        tile_height: Box::new(move |_| height),
        wide: true,
        note,
    }
}

fn draw(canvas: &Canvas, area: Area, study: &Study, layout: &Layout) {
    let name = |panel: &Panel, axis: usize| study.plan.name_on(first_cell(panel), &[axis]);
    let widest = |&axis: &usize| {
        layout
            .panels
            .iter()
            .map(|panel| text::width(&name(panel, axis), SMALL))
            .fold(0.0, f64::max)
    };
    let most = 0.36 * area.width() / layout.panel_axes.len() as f64;
    let label_widths: Vec<f64> = layout
        .panel_axes
        .iter()
        .map(|axis| widest(axis).min(most) + 6.0)
        .collect();
    let (columns, left) = (
        column_names(study, layout),
        area.left + label_widths.iter().sum::<f64>(),
    );
    let (width, height) = (
        (area.right - left) / columns.len() as f64,
        (area.height() - HEADER - 2.0) / layout.panels.len() as f64,
    );
    let words = columns
        .iter()
        .flat_map(|name| name.split_inclusive([' ', '-']));
    let size = (SMALL * (width - 1.5)
        / words
            .map(|word| text::width(word, SMALL))
            .fold(1.0, f64::max))
    .clamp(4.5, SMALL);
    for (column, name) in columns.iter().enumerate() {
        let name = if text::width(name, size) > width - 1.0 && !name.contains(' ') {
            name.replacen('-', "- ", 1)
        } else {
            name.clone()
        };
        let lines = text::wrap(&name, size, width - 1.0, 2);
        let top = area.top + HEADER - 2.0 - lines.len() as f64 * size * LEADING;
        canvas.paragraph(
            (left + (column as f64 + 0.5) * width, top),
            &lines,
            size,
            Align::Centre,
            INK,
        );
    }
    for (row, panel) in layout.panels.iter().enumerate() {
        let (top, mut x) = (area.top + HEADER + row as f64 * height, area.left);
        let mut opens_group = false;
        for (k, (&axis, room)) in layout.panel_axes.iter().zip(&label_widths).enumerate() {
            if row == 0 || k > 0 || name(panel, axis) != name(&layout.panels[row - 1], axis) {
                opens_group |= k == 0 && label_widths.len() > 1;
                let lines = text::wrap(
                    &name(panel, axis),
                    SMALL,
                    room - 5.0,
                    if k == 0 && label_widths.len() > 1 {
                        2
                    } else {
                        1
                    },
                );
                canvas.paragraph(
                    (x, top + 0.5 * (height - SMALL * LEADING)),
                    &lines,
                    SMALL,
                    Align::Left,
                    INK,
                );
            }
            x += room;
        }
        let cells: Vec<Option<&CellSummary>> = panel
            .values()
            .map(|cells| study.cells[cells[0]].as_ref())
            .collect();
        let best = best_in_row(study, panel, layout.measure());
        for (column, &cell) in cells.iter().enumerate() {
            let left = left + column as f64 * width;
            draw_cell(
                canvas,
                Area {
                    left: left + 0.4,
                    top: top + 0.4,
                    right: left + width - 0.4,
                    bottom: top + height - 0.4,
                },
                cell,
                best,
                study.unit_of(layout.measure()),
            );
        }
        if opens_group {
            canvas.line(&[(area.left, top), (area.right, top)], Pen::solid(INK, 0.5));
        }
    }
}

fn draw_cell(canvas: &Canvas, area: Area, cell: Option<&CellSummary>, best: f64, unit: Unit) {
    let Entry {
        median,
        cost: time,
        failures,
    } = Entry::of(cell, unit);
    let shade = SHADES
        .iter()
        .find(|(ratio, ..)| median.is_some_and(|median| median <= ratio * best))
        .unwrap_or(&SHADES[3])
        .1;
    let (fill, ink) = match cell {
        None => (PAPER, GREY),
        Some(_) if !failures.is_empty() => (FAILED, INK),
        Some(cell) if is_yardstick(&cell.setup) => (YARDSTICK, INK),
        Some(_) => (shade, if shade == SHADES[0].1 { PAPER } else { INK }),
    };
    canvas.polygon(&area.corners(), fill, 1.0);
    let write = |words: &str, height: f64, largest: f64| {
        let size = (largest * (area.width() - 1.0) / text::width(words, largest)).min(largest);
        canvas.text(area.at((0.5, height)), words, size, Align::Centre, ink);
    };
    if failures.is_empty() {
        return write(&time, 0.46, SMALL);
    }
    write(&time, 0.68, NOTE);
    write(&failures, 0.22, 5.0);
}
