//! Reads a table as text, a row at a time, as it may be large or may have been edited.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use crate::input::csv_fields;
use crate::report::escape;

/// A file's lines without their ends. A file that cannot be read has none.
pub fn lines(path: &Path) -> impl Iterator<Item = String> + use<> {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    let lines = file
        .into_iter()
        .flat_map(|file| BufReader::new(file).split(b'\n').map_while(Result::ok));
    lines.map(|line| String::from_utf8_lossy(&line).trim_end_matches('\r').into())
}

/// Some of a table's own columns, row by row. Its first `axes` columns hold labels. `None` if it
/// lacks one of them.
pub fn columns<const N: usize>(
    path: &Path,
    axes: usize,
    names: [&str; N],
) -> Option<Vec<[String; N]>> {
    let mut lines = lines(path);
    let header = csv_fields(&lines.next()?);
    let mut positions = [0; N];
    for (position, name) in positions.iter_mut().zip(names) {
        // A name gets a trailing `_` if an axis has the same name.
        *position = (axes..header.len()).find(|&k| header[k].trim_end_matches('_') == name)?;
    }
    let mut rows = Vec::new();
    for line in lines {
        let fields = csv_fields(&line);
        rows.push(positions.map(|k| fields.get(k).cloned().unwrap_or_default()));
    }
    Some(rows)
}

/// What a row of `runs.csv` says that its run came to.
pub struct StatedRun {
    pub status: String,
    pub final_gap: Option<f64>,
    pub has_time: bool,
    pub digest: Option<String>,
}

/// The rows of a folder's `runs.csv`.
pub fn runs_in(folder: &Path, axes: usize) -> Option<Vec<StatedRun>> {
    let names = ["status", "final_gap", "time_to_target_ms", "digest"];
    let rows = columns(&folder.join("runs.csv"), axes, names)?.into_iter();
    let runs = rows.map(|[status, final_gap, time, digest]| StatedRun {
        status,
        final_gap: final_gap.parse().ok(),
        has_time: !time.is_empty(),
        digest: (!digest.is_empty()).then_some(digest),
    });
    Some(runs.collect())
}

/// `runs` divided into cells of these sizes. `None` if they do not add up.
pub fn by_cell(
    mut runs: &[StatedRun],
    sizes: impl Iterator<Item = usize>,
) -> Option<Vec<&[StatedRun]>> {
    let cells: Option<Vec<_>> = sizes.map(|size| runs.split_off(..size)).collect();
    cells.filter(|_| runs.is_empty())
}

/// The forms in which a cell's labels start its rows.
pub fn as_written<'a>(labels: impl Iterator<Item = &'a str>) -> [Vec<String>; 2] {
    let in_curves = |label: &str| escape::csv(&escape::pgfplots(label));
    let labels: Vec<&str> = labels.collect();
    [
        labels.iter().copied().map(escape::csv).collect(),
        labels.iter().copied().map(in_curves).collect(),
    ]
}
