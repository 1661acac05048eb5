//! Points and areas, and what is done to a path before it is drawn: clipping, dashing and thinning.
//!
//! plotters presses a path onto the frame instead of cutting it there. Its dashes cannot be
//! dash-dot, and they use the platform's `hypot`, on which no byte of ours may depend.

/// (x, y).
pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    /// The point at these fractions of the width and the height, from the lower left.
    pub fn at(self, (x, y): Point) -> Point {
        (
            self.left + x * self.width(),
            self.bottom - y * self.height(),
        )
    }

    pub fn centre(self) -> Point {
        self.at((0.5, 0.5))
    }

    /// Clockwise from the top left.
    pub fn corners(self) -> [Point; 4] {
        [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }
}

/// The point that is `share` of the way from the first point to the second.
pub fn between((ax, ay): Point, (bx, by): Point, share: f64) -> Point {
    (ax + share * (bx - ax), ay + share * (by - ay))
}

pub fn length((ax, ay): Point, (bx, by): Point) -> f64 {
    ((bx - ax) * (bx - ax) + (by - ay) * (by - ay)).sqrt()
}

/// The shares of the way at which a segment enters and leaves the unit square. `None` if it misses
/// the square.
///
/// Each coordinate is between 0 and 1 for an interval of the way. The visible part is where those
/// intervals overlap.
fn visible_part((ax, ay): Point, (bx, by): Point) -> Option<[f64; 2]> {
    // A line along the frame counts as inside, however it is rounded.
    const SLACK: f64 = 1e-9;
    let mut enter: f64 = 0.0;
    let mut leave: f64 = 1.0;
    for (from, change) in [(ax, bx - ax), (ay, by - ay)] {
        let at_0 = (-SLACK - from) / change;
        let at_1 = (1.0 + SLACK - from) / change;
        enter = enter.max(at_0.min(at_1));
        leave = leave.min(at_0.max(at_1));
    }
    (enter <= leave && !(ax + ay + bx + by).is_nan()).then_some([enter, leave])
}

/// The pieces of a path that lie in the unit square. A NaN breaks the path.
pub fn clip(path: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    // Whether the last piece reaches the start of the next segment.
    let mut continues = false;
    for (&a, &b) in path.iter().zip(path.iter().skip(1)) {
        let Some([enter, leave]) = visible_part(a, b) else {
            continues = false;
            continue;
        };
        match pieces.last_mut() {
            Some(piece) if continues => piece.push(between(a, b, leave)),
            _ => pieces.push(vec![between(a, b, enter), between(a, b, leave)]),
        }
        continues = leave == 1.0;
    }
    pieces
}

/// Cuts a path into dashes. `pattern` alternates the lengths of ink and of gaps; empty is solid.
pub fn dashes(path: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    if pattern.is_empty() || path.is_empty() {
        return vec![path.to_vec()];
    }
    // Dashes and gaps in turn. The last one is still growing, and may get `left` longer.
    let mut pieces = Vec::new();
    let mut piece = vec![path[0]];
    let mut left = pattern[0];
    for (&a, &b) in path.iter().zip(&path[1..]) {
        let whole = length(a, b);
        let mut done = 0.0;
        while whole - done > left {
            done += left;
            let cut = between(a, b, done / whole);
            piece.push(cut);
            pieces.push(std::mem::replace(&mut piece, vec![cut]));
            left = pattern[pieces.len() % pattern.len()];
        }
        left -= whole - done;
        piece.push(b);
    }
    pieces.push(piece);
    pieces.into_iter().step_by(2).collect()
}

/// Keeps each narrow column's first, lowest, highest and last point, so that long curves stay small
/// files.
pub fn thin(path: Vec<Point>) -> Vec<Point> {
    // A column is then at most a point wide, which is about the width of a line.
    const COLUMNS: usize = 500;
    if path.len() <= 4 * COLUMNS {
        return path;
    }
    path.chunks(path.len().div_ceil(COLUMNS))
        .flat_map(extremes)
        .collect()
}

/// A column's first, lowest, highest and last point, in their own order.
fn extremes(column: &[Point]) -> [Point; 4] {
    let heights = column.iter().map(|&(_, y)| y).enumerate();
    let lowest = heights.clone().min_by(|(_, a), (_, b)| a.total_cmp(b));
    let highest = heights.max_by(|(_, a), (_, b)| a.total_cmp(b));
    let [lowest, highest] = [lowest, highest].map(|found| found.map_or(0, |(index, _)| index));
    let mut kept = [0, lowest, highest, column.len() - 1];
    kept.sort_unstable();
    kept.map(|index| column[index])
}

#[test]
fn paths_are_cut_at_the_frame_not_pressed_onto_it() {
    let pieces = clip(&[
        (0.0, 0.5),
        (0.2, 1.5),
        (0.4, 1.5),
        (0.6, 0.5),
        (0.7, f64::NAN),
        (0.8, 0.2),
        (1.0, 0.2),
    ]);
    let rounded: Vec<Vec<Point>> = pieces
        .iter()
        .map(|piece| {
            piece
                .iter()
                .map(|(x, y)| ((x * 10.0).round(), (y * 10.0).round()))
                .collect()
        })
        .collect();
    assert_eq!(
        rounded,
        [
            [(0.0, 5.0), (1.0, 10.0)],
            [(5.0, 10.0), (6.0, 5.0)],
            [(8.0, 2.0), (10.0, 2.0)]
        ]
    );
}
