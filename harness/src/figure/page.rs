//! Arranges a title, panels, legends and a note.

use super::canvas::{self, Align, Canvas, GREY, INK};
use super::geometry::Area;
use super::legend::{self, Key};
use super::text::{self, LABEL, LEADING, NOTE, TITLE};
use crate::spec::Size;

const MARGIN: f64 = 3.0;
/// A tile is never lower than this, whatever size the user asks for.
const LEAST_HEIGHT: f64 = 60.0;

pub type Draw<'a> = Box<dyn Fn(&Canvas, Area) + 'a>;

/// One panel of a figure.
pub struct Tile<'a> {
    pub heading: String,
    pub legend: Vec<Key>,
    pub draw: Draw<'a>,
}

pub struct Page<'a> {
    pub rows: Vec<Vec<Tile<'a>>>,
    /// A tile's natural height, given its width.
    pub tile_height: Box<dyn Fn(f64) -> f64>,
    /// Whether even a single tile wants both of a journal's columns.
    pub wide: bool,
    pub note: String,
}

/// Rows of at most `most` tiles, as even as can be.
pub fn rows_of<T>(tiles: impl ExactSizeIterator<Item = T>, most: usize) -> Vec<Vec<T>> {
    let rows = tiles.len().div_ceil(most).max(1);
    let across = tiles.len().div_ceil(rows);
    let mut tiles = tiles.peekable();
    std::iter::from_fn(|| {
        tiles
            .peek()
            .is_some()
            .then(|| tiles.by_ref().take(across).collect())
    })
    .collect()
}

/// A row of tiles, with the room that its words need.
struct Row<'a> {
    tiles: Vec<Tile<'a>>,
    /// Each tile's heading, broken into lines.
    headings: Vec<Vec<String>>,
    above: f64,
    below: f64,
}

/// The room for a tile's own legend.
fn legend_room(tile_width: f64) -> f64 {
    tile_width - 4.0
}

impl Row<'_> {
    fn draw(&self, canvas: &Canvas, top: f64, tile_width: f64, tile_height: f64) {
        for (column, tile) in self.tiles.iter().enumerate() {
            let left = MARGIN + column as f64 * tile_width;
            let area = Area {
                left,
                top: top + self.above,
                right: left + tile_width,
                bottom: top + self.above + tile_height,
            };
            let (centre, bottom) = area.at((0.5, 0.0));
            canvas.paragraph(
                (centre, top + 2.0),
                &self.headings[column],
                LABEL,
                Align::Centre,
                INK,
            );
            (tile.draw)(canvas, area);
            legend::draw(
                canvas,
                &tile.legend,
                (centre, bottom),
                legend_room(tile_width),
            );
        }
    }
}

/// Letters the tiles if there are several, and measures each row's headings and legends. `room` is
/// the page's width.
fn lay_out_rows(rows: Vec<Vec<Tile>>, room: f64, tile_width: f64) -> Vec<Row> {
    let row_count = rows.len();
    let has_several = rows.iter().flatten().count() > 1;
    let mut letters = ('a'..='z').cycle();
    let mut laid_out = Vec::new();
    for (row, tiles) in rows.into_iter().enumerate() {
        let mut headings = Vec::new();
        for (tile, letter) in tiles.iter().zip(&mut letters) {
            headings.push(if has_several {
                text::wrap(
                    &format!("({letter}) {}", tile.heading),
                    LABEL,
                    tile_width - 6.0,
                    2,
                )
            } else {
                text::wrap(&tile.heading, LABEL, room, 2)
            });
        }
        let heading_lines = headings.iter().map(Vec::len).max().unwrap_or(0);
        let legends = tiles
            .iter()
            .map(|tile| legend::height(&tile.legend, legend_room(tile_width)));
        let gap = if row + 1 < row_count { 5.0 } else { 1.0 };
        laid_out.push(Row {
            above: heading_lines as f64 * LABEL * LEADING + 2.0,
            below: legends.fold(0.0, f64::max) + gap,
            tiles,
            headings,
        });
    }
    laid_out
}

impl Page<'_> {
    /// Says each legend once, and returns the one for the whole page, if all tiles agree. Otherwise
    /// a panel keeps its legend under the last of its quantities.
    fn merge_legends(&mut self) -> Vec<Key> {
        let first = self
            .rows
            .iter()
            .flatten()
            .next()
            .map(|tile| tile.legend.clone())
            .unwrap_or_default();
        let all_agree = self.rows.iter().flatten().all(|tile| tile.legend == first);
        for row in 0..self.rows.len() {
            for column in 0..self.rows[row].len() {
                let tile = &self.rows[row][column];
                let below = self.rows.get(row + 1).and_then(|next| next.get(column));
                let is_repeated_below = below.is_some_and(|below| {
                    below.legend == tile.legend && below.heading == tile.heading
                });
                if all_agree || is_repeated_below {
                    self.rows[row][column].legend.clear();
                }
            }
        }
        if all_agree { first } else { Vec::new() }
    }

    /// The page as SVG. With no `size`, it takes one column of a journal or two.
    pub fn draw(mut self, title: &str, size: Option<Size>) -> String {
        let across = self.rows.iter().map(Vec::len).max().unwrap_or(1);
        let natural_size = if across > 1 || self.wide {
            Size::TWO_COLUMNS
        } else {
            Size::ONE_COLUMN
        };
        let size = size.unwrap_or(natural_size);
        let room = size.width - 2.0 * MARGIN;
        let tile_width = room / across as f64;

        let legend = self.merge_legends();
        let title = text::wrap(title, TITLE, room, 3);
        let note = text::wrap(&self.note, NOTE, room, 6);
        let rows = lay_out_rows(self.rows, room, tile_width);

        // Words take the height that they need. If the user gave a height, the tiles share what is
        // left of it.
        let legend_height = legend::height(&legend, room);
        let page_words =
            (title.len() as f64 * TITLE + note.len() as f64 * NOTE) * LEADING + legend_height;
        let row_words: f64 = rows.iter().map(|row| row.above + row.below).sum();
        let fixed = 2.0 * MARGIN + page_words + row_words;
        let row_count = rows.len().max(1) as f64;
        let tile_height = match size.height {
            Some(height) => (height - fixed) / row_count,
            None => (self.tile_height)(tile_width),
        };
        let tile_height = tile_height.max(LEAST_HEIGHT);

        canvas::paint(size.width, fixed + row_count * tile_height, |canvas| {
            let centre = 0.5 * size.width;
            let mut top =
                MARGIN + canvas.paragraph((centre, MARGIN), &title, TITLE, Align::Centre, INK);
            for row in &rows {
                row.draw(canvas, top, tile_width, tile_height);
                top += row.above + tile_height + row.below;
            }
            legend::draw(canvas, &legend, (centre, top), room);
            canvas.paragraph(
                (centre, top + legend_height),
                &note,
                NOTE,
                Align::Centre,
                GREY,
            );
        })
    }
}
