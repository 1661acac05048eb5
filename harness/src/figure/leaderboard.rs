//! The leaderboard as a grid of times, shaded by how far each is behind the best of its row.

use super::canvas::{Align, Canvas, Colour, GREY, INK, PAPER};
use super::geometry::Area;
use super::legend::{Key, Mark};
use super::page::{Page, Tile};
use super::text::{self, LEADING, NOTE, SMALL};
use super::{axis::RULE, first_cell};
use crate::plan::Layout;
use crate::report::leaderboard::{Entry, best_in_row, column_names, is_yardstick, what_is_shown};
use crate::spec::Unit;
use crate::summarise::{CellSummary, Study};

/// A row has room for a time and, under it, the failures.
const ROW: f64 = 15.5;
/// The white space under the headings, and under the last row.
const MARGIN: f64 = 2.0;
/// The headings have two lines.
const HEADER: f64 = 2.0 * SMALL * LEADING + MARGIN;
/// The most of the width that the rows' labels may take.
const LABELS_SHARE: f64 = 0.36;
/// The white border of a cell.
const BORDER: f64 = 0.4;
/// Headings shrink to fit their columns, but not below this size.
const SMALLEST_HEADING: f64 = 4.0;

struct Shade {
    /// The largest ratio to the best of the row that this shade stands for.
    ratio: f64,
    fill: Colour,
    ink: Colour,
    label: &'static str,
}

const SHADES: [Shade; 4] = [
    Shade {
        ratio: 1.0,
        fill: Colour(8, 81, 156),
        ink: PAPER,
        label: "best in its row",
    },
    Shade {
        ratio: 3.0,
        fill: Colour(107, 174, 214),
        ink: INK,
        label: "within 3×",
    },
    Shade {
        ratio: 10.0,
        fill: Colour(189, 215, 231),
        ink: INK,
        label: "within 10×",
    },
    Shade {
        ratio: f64::INFINITY,
        fill: Colour(235, 242, 250),
        ink: INK,
        label: "beyond 10×",
    },
];
const FAILED: Colour = Colour(253, 208, 162);
const YARDSTICK: Colour = Colour(225, 225, 225);

pub fn page<'a>(study: &'a Study, layout: &'a Layout) -> Page<'a> {
    let mut legend: Vec<Key> = SHADES
        .iter()
        .map(|shade| key(shade.fill, shade.label))
        .collect();
    legend.push(key(FAILED, "some runs failed"));
    if study.setups().any(|setup| is_yardstick(setup)) {
        legend.push(key(YARDSTICK, "yardstick"));
    }
    let tile = Tile {
        heading: String::new(),
        legend,
        draw: Box::new(move |canvas, area| Grid::new(study, layout, area).draw(canvas)),
    };
    let height = HEADER + ROW * layout.panels.len() as f64 + MARGIN;
    let note = format!(
        "Median {}, with the number of runs that diverged or missed it. Yardsticks \
         only average, or know the true aggregate. n/a: the variant does not apply.",
        what_is_shown(study, layout)
    );
    Page {
        rows: vec![vec![tile]],
        tile_height: Box::new(move |_| height),
        wide: true,
        note,
    }
}

fn key(colour: Colour, label: &str) -> Key {
    Key {
        label: label.into(),
        mark: Mark::Patch(colour),
    }
}

/// Where everything goes. Each row has a label for each of the layout's panel axes, and then its
/// cells.
struct Grid<'a> {
    study: &'a Study,
    layout: &'a Layout,
    area: Area,
    headings: Vec<String>,
    label_widths: Vec<f64>,
    /// Where the labels end and the cells begin.
    cells_left: f64,
    cell_width: f64,
    row_height: f64,
}

fn row_label(study: &Study, layout: &Layout, row: usize, axis: usize) -> String {
    study.plan.name_on(first_cell(&layout.panels[row]), &[axis])
}

impl<'a> Grid<'a> {
    fn new(study: &'a Study, layout: &'a Layout, area: Area) -> Self {
        let rows = layout.panels.len();
        let most = LABELS_SHARE * area.width() / layout.panel_axes.len() as f64;
        let mut label_widths = Vec::new();
        for &axis in &layout.panel_axes {
            let widths =
                (0..rows).map(|row| text::width(&row_label(study, layout, row, axis), SMALL));
            label_widths.push(widths.fold(0.0, f64::max).min(most) + 6.0);
        }
        let headings = column_names(study, layout);
        let cells_left = area.left + label_widths.iter().sum::<f64>();
        Self {
            study,
            layout,
            area,
            cell_width: (area.right - cells_left) / headings.len() as f64,
            row_height: (area.height() - HEADER - MARGIN) / rows as f64,
            headings,
            label_widths,
            cells_left,
        }
    }

    fn draw(&self, canvas: &Canvas) {
        self.draw_headings(canvas);
        for row in 0..self.layout.panels.len() {
            let top = self.area.top + HEADER + row as f64 * self.row_height;
            self.draw_labels(canvas, row, top);
            self.draw_cells(canvas, row, top);
            if self.has_groups() && self.opens_group(row) {
                canvas.line(&[(self.area.left, top), (self.area.right, top)], RULE);
            }
        }
    }

    /// With several labels, the rows that share their first label form a group.
    fn has_groups(&self) -> bool {
        self.label_widths.len() > 1
    }

    fn opens_group(&self, row: usize) -> bool {
        let axis = self.layout.panel_axes[0];
        row == 0
            || row_label(self.study, self.layout, row, axis)
                != row_label(self.study, self.layout, row - 1, axis)
    }

    fn draw_headings(&self, canvas: &Canvas) {
        // One size for all headings, at which their longest word fits.
        let words = self
            .headings
            .iter()
            .flat_map(|name| name.split_inclusive([' ', '-']));
        let widest = words
            .map(|word| text::width(word, SMALL))
            .fold(1.0, f64::max);
        let size = (SMALL * (self.cell_width - 1.5) / widest).clamp(SMALLEST_HEADING, SMALL);
        let room = self.cell_width - 1.0;
        for (column, name) in self.headings.iter().enumerate() {
            let breaks_at_hyphen = text::width(name, size) > room && !name.contains(' ');
            let name = if breaks_at_hyphen {
                name.replacen('-', "- ", 1)
            } else {
                name.clone()
            };
            let lines = text::wrap(&name, size, room, 2);
            let centre = self.cells_left + (column as f64 + 0.5) * self.cell_width;
            let top = self.area.top + HEADER - MARGIN - lines.len() as f64 * size * LEADING;
            canvas.paragraph((centre, top), &lines, size, Align::Centre, INK);
        }
    }

    fn draw_labels(&self, canvas: &Canvas, row: usize, top: f64) {
        let top = top + 0.5 * (self.row_height - SMALL * LEADING);
        let mut left = self.area.left;
        for (k, (&axis, room)) in self
            .layout
            .panel_axes
            .iter()
            .zip(&self.label_widths)
            .enumerate()
        {
            // A first label is written once, and may then run on into the next row of its group.
            if k > 0 || self.opens_group(row) {
                let most_lines = if k == 0 && self.has_groups() { 2 } else { 1 };
                let label = row_label(self.study, self.layout, row, axis);
                let lines = text::wrap(&label, SMALL, room - 5.0, most_lines);
                canvas.paragraph((left, top), &lines, SMALL, Align::Left, INK);
            }
            left += room;
        }
    }

    fn draw_cells(&self, canvas: &Canvas, row: usize, top: f64) {
        let panel = &self.layout.panels[row];
        let measure = self.layout.measure();
        let best = best_in_row(self.study, panel, measure);
        for (column, cells) in panel.values().enumerate() {
            let left = self.cells_left + column as f64 * self.cell_width;
            let area = Area {
                left: left + BORDER,
                top: top + BORDER,
                right: left + self.cell_width - BORDER,
                bottom: top + self.row_height - BORDER,
            };
            let cell = self.study.cells[cells[0]].as_ref();
            draw_cell(canvas, area, cell, best, self.study.unit_of(measure));
        }
    }
}

fn draw_cell(canvas: &Canvas, area: Area, cell: Option<&CellSummary>, best: f64, unit: Unit) {
    let entry = Entry::of(cell, unit);
    let [.., palest] = &SHADES;
    let shade = SHADES
        .iter()
        .find(|shade| {
            entry
                .median
                .is_some_and(|median| median <= shade.ratio * best)
        })
        .unwrap_or(palest);
    let (fill, ink) = match cell {
        None => (PAPER, GREY),
        Some(_) if !entry.failures.is_empty() => (FAILED, INK),
        Some(cell) if is_yardstick(&cell.setup) => (YARDSTICK, INK),
        Some(_) => (shade.fill, shade.ink),
    };
    canvas.polygon(&area.corners(), fill, 1.0);
    if entry.failures.is_empty() {
        write(canvas, area, 0.46, &entry.cost, SMALL, ink);
    } else {
        write(canvas, area, 0.68, &entry.cost, NOTE, ink);
        write(canvas, area, 0.22, &entry.failures, 5.0, ink);
    }
}

/// Writes at a share of the cell's height, in the `largest` size or in a smaller one that fits.
fn write(canvas: &Canvas, area: Area, height: f64, words: &str, largest: f64, ink: Colour) {
    let fitting = largest * (area.width() - 1.0) / text::width(words, largest);
    canvas.text(
        area.at((0.5, height)),
        words,
        fitting.min(largest),
        Align::Centre,
        ink,
    );
}
