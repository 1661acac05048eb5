//! Clipping and dashing. plotters presses a path onto the frame instead of cutting it there. Its
//! dashes cannot be dash-dot, and use the platform's `hypot`, on which no byte of ours may depend.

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

    pub fn corners(self) -> [Point; 4] {
        [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }
}

pub fn between(a: Point, b: Point, share: f64) -> Point {
    (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
}

pub fn length(a: Point, b: Point) -> f64 {
    ((b.0 - a.0) * (b.0 - a.0) + (b.1 - a.1) * (b.1 - a.1)).sqrt()
}

/// The pieces of a path that lie in the unit square. A NaN breaks the path.
pub fn clip(path: &[Point]) -> Vec<Vec<Point>> {
    const SLACK: f64 = 1e-9;
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let mut continues = false;
    for pair in path.windows(2) {
        let (a, b) = (pair[0], pair[1]);
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (from, change) in [(a.0, b.0 - a.0), (a.1, b.1 - a.1)] {
            let (low, high) = ((-SLACK - from) / change, (1.0 + SLACK - from) / change);
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
        let visible = enter <= leave && !(a.0 + a.1 + b.0 + b.1).is_nan();
        match pieces.last_mut() {
            _ if !visible => {}
            Some(piece) if continues => piece.push(between(a, b, leave)),
            _ => pieces.push(vec![between(a, b, enter), between(a, b, leave)]),
        }
        continues = visible && leave == 1.0;
    }
    pieces
}

/// Cuts a path into dashes. `pattern` alternates the lengths of ink and of gaps; empty is solid.
pub fn dashes(path: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let (Some(&first), Some(&start)) = (pattern.first(), path.first()) else {
        return vec![path.to_vec()];
    };
    let (mut pieces, mut left) = (vec![vec![start]], first);
    for pair in path.windows(2) {
        let (whole, mut done) = (length(pair[0], pair[1]), 0.0);
        while whole - done > left {
            done += left;
            let cut = between(pair[0], pair[1], done / whole);
            pieces
                .last_mut()
                .into_iter()
                .for_each(|piece| piece.push(cut));
            left = pattern[pieces.len() % pattern.len()];
            pieces.push(vec![cut]);
        }
        left -= whole - done;
        pieces
            .last_mut()
            .into_iter()
            .for_each(|piece| piece.push(pair[1]));
    }
    pieces.into_iter().step_by(2).collect()
}

/// Keeps each narrow column's first, lowest, highest and last point, so that long curves stay small
/// files.
pub fn thin(path: Vec<Point>) -> Vec<Point> {
    const COLUMNS: usize = 500;
    if path.len() <= 4 * COLUMNS {
        return path;
    }
    let extremes = |column: &[Point]| {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let mut kept = [
            Some(0),
            (0..column.len()).min_by(by_height),
            (0..column.len()).max_by(by_height),
            Some(column.len() - 1),
        ];
        kept.sort_unstable();
        kept.map(|index| column[index.unwrap_or(0)])
    };
    path.chunks(path.len().div_ceil(COLUMNS))
        .flat_map(extremes)
        .collect()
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
