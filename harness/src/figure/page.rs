//! Arranges a title, panels, legends and a note.

use super::canvas::{self, Align, Canvas, GREY, INK};
use super::geometry::Area;
use super::legend::{self, Key};
use super::text::{self, LABEL, LEADING, NOTE, TITLE};
use crate::spec::Size;

const MARGIN: f64 = 3.0;
const LEAST_HEIGHT: f64 = 60.0;

pub type Draw<'a> = Box<dyn Fn(&Canvas, Area) + 'a>;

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
    let across = tiles.len().div_ceil(tiles.len().div_ceil(most).max(1));
    let mut tiles = tiles.peekable();
    std::iter::from_fn(|| {
        tiles
            .peek()
            .is_some()
            .then(|| tiles.by_ref().take(across).collect())
    })
    .collect()
}

impl Page<'_> {
    /// Says each legend once: for the whole page if all agree, else under the last of a panel's
    /// quantities.
    fn merge_legends(&mut self) -> Vec<Key> {
        let first = self
            .rows
            .iter()
            .flatten()
            .next()
            .map(|tile| tile.legend.clone())
            .unwrap_or_default();
        let common = self.rows.iter().flatten().all(|tile| tile.legend == first);
        for row in 0..self.rows.len() {
            for column in 0..self.rows[row].len() {
                let tile = &self.rows[row][column];
                let below = self.rows.get(row + 1).and_then(|next| next.get(column));
                if common
                    || below.is_some_and(|below| {
                        below.legend == tile.legend && below.heading == tile.heading
                    })
                {
                    self.rows[row][column].legend.clear();
                }
            }
        }
        if common { first } else { Vec::new() }
    }

    pub fn draw(mut self, title: &str, size: Option<Size>) -> String {
        let across = self.rows.iter().map(Vec::len).max().unwrap_or(1);
        let size = size.unwrap_or(if across > 1 || self.wide {
            Size::TWO_COLUMNS
        } else {
            Size::ONE_COLUMN
        });
        let room = size.width - 2.0 * MARGIN;
        let tile_width = room / across as f64;
        let common_legend = self.merge_legends();
        let (title, note) = (
            text::wrap(title, TITLE, room, 3),
            text::wrap(&self.note, NOTE, room, 6),
        );

        let (several, mut letters) = (self.rows.iter().flatten().count() > 1, ('a'..='z').cycle());
        let mut heading = |tile: &Tile| match letters.next() {
            Some(letter) if several => text::wrap(
                &format!("({letter}) {}", tile.heading),
                LABEL,
                tile_width - 6.0,
                2,
            ),
            _ => text::wrap(&tile.heading, LABEL, room, 2),
        };
        let headings: Vec<Vec<Vec<String>>> = self
            .rows
            .iter()
            .map(|row| row.iter().map(&mut heading).collect())
            .collect();
        let above = |row: usize| {
            headings[row].iter().map(Vec::len).max().unwrap_or(0) as f64 * LABEL * LEADING + 2.0
        };
        let below = |row: usize| {
            self.rows[row]
                .iter()
                .map(|tile| legend::height(&tile.legend, tile_width - 4.0))
                .fold(0.0, f64::max)
                + if row + 1 < self.rows.len() { 5.0 } else { 1.0 }
        };
        let words = (title.len() as f64 * TITLE + note.len() as f64 * NOTE) * LEADING
            + legend::height(&common_legend, room);
        let fixed = 2.0 * MARGIN
            + words
            + (0..self.rows.len())
                .map(|row| above(row) + below(row))
                .sum::<f64>();
        let rows = self.rows.len().max(1) as f64;
        let tile_height = size
            .height
            .map_or((self.tile_height)(tile_width), |height| {
                (height - fixed) / rows
            })
            .max(LEAST_HEIGHT);

        canvas::paint(size.width, fixed + rows * tile_height, |canvas| {
            let centre = 0.5 * size.width;
            let mut top =
                MARGIN + canvas.paragraph((centre, MARGIN), &title, TITLE, Align::Centre, INK);
            for (row, tiles) in self.rows.iter().enumerate() {
                for (column, tile) in tiles.iter().enumerate() {
                    let (left, inner_top) = (MARGIN + column as f64 * tile_width, top + above(row));
                    let area = Area {
                        left,
                        top: inner_top,
                        right: left + tile_width,
                        bottom: inner_top + tile_height,
                    };
                    canvas.paragraph(
                        (area.at((0.5, 0.0)).0, top + 2.0),
                        &headings[row][column],
                        LABEL,
                        Align::Centre,
                        INK,
                    );
                    (tile.draw)(canvas, area);
                    legend::draw(canvas, &tile.legend, area.at((0.5, 0.0)), tile_width - 4.0);
                }
                top += above(row) + tile_height + below(row);
            }
            legend::draw(canvas, &common_legend, (centre, top), room);
            canvas.paragraph(
                (centre, top + legend::height(&common_legend, room)),
                &note,
                NOTE,
                Align::Centre,
                GREY,
            );
        })
    }
}
