//! Finds the sender's and the receiver's column in a table of edges.

use std::collections::HashMap;

use asynag_algorithms::settings::{same_name, suggest};

use super::Options;
use super::listing::whole;
use crate::input::table::{Row, counts, is_placeholder, resembles_number};
use crate::input::{Cells, Fault};

const SENDERS: [&str; 8] = [
    "source", "from", "src", "sender", "tail", "origin", "start", "f",
];
const RECEIVERS: [&str; 9] = [
    "target",
    "to",
    "dst",
    "dest",
    "destination",
    "receiver",
    "head",
    "end",
    "t",
];
/// These may head the columns of a matrix too.
const PAIRS: [[&str; 2]; 8] = [
    ["u", "v"],
    ["i", "j"],
    ["s", "t"],
    ["0", "1"],
    ["1", "2"],
    ["a", "b"],
    ["v1", "v2"],
    ["end1", "end2"],
];
const NOUNS: [&str; 12] = [
    "nodes", "node", "bus", "vertex", "agent", "player", "station", "index", "idx", "id", "name",
    "number",
];
const WEIGHTS: [&str; 9] = [
    "weight",
    "w",
    "value",
    "cost",
    "length",
    "distance",
    "capacity",
    "status",
    "inservice",
];
const LINE_NUMBERS: [&str; 9] = [
    "", "line", "edge", "branch", "link", "no", "nr", "row", "unnamed0",
];
/// Titles and headings take at most this many rows.
const MOST_HEADINGS: usize = 10;

/// Where the edges are in a table.
pub struct Layout<'a> {
    pub first_row: usize,
    pub columns: [usize; 2],
    pub headings: Vec<&'a str>,
}

/// `From bus` is `from`, and `node_1` is `1`.
fn stem(heading: &str) -> String {
    let letters: String = heading
        .to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect();
    NOUNS
        .iter()
        .fold(letters, |stem, noun| stem.replace(noun, ""))
}

pub fn is_weight(heading: &str) -> bool {
    WEIGHTS.contains(&&*stem(heading))
}

/// The two columns that these headings name, and whether no matrix could have such headings.
fn named_columns(headings: &[&str]) -> Option<([usize; 2], bool)> {
    // As pandas writes an array.
    if headings == ["", "0", "1"] {
        return Some(([1, 2], false));
    }
    let stems: Vec<String> = headings
        .iter()
        .map(|cell| {
            if cell.contains(char::is_alphabetic) {
                stem(cell)
            } else {
                String::new()
            }
        })
        .collect();
    let find = |words: &[&str]| {
        words
            .iter()
            .find_map(|word| stems.iter().position(|stem| stem == word))
    };
    if let Some((from, to)) = find(&SENDERS).zip(find(&RECEIVERS)) {
        return Some((
            [from, to],
            stems[from].len() > 1 || headings[from].len() > 1,
        ));
    }
    let pair = PAIRS
        .iter()
        .find_map(|[from, to]| Some([find(&[from])?, find(&[to])?]))?;
    Some((pair, headings.iter().any(|heading| is_weight(heading))))
}

/// Whether a row's words in these columns come up in no other row, as a node's name would.
fn stands_alone(table: &Cells, index: usize, columns: [usize; 2]) -> bool {
    let words = columns.map(|k| table.row(index).cell(k));
    let mut others = table
        .rows(0)
        .take(index)
        .filter(|row| row.width > 1)
        .chain(table.rows(index + 1));
    !others.any(|row| {
        columns
            .iter()
            .any(|&k| !row.cell(k).is_empty() && words.contains(&row.cell(k)))
    })
}

/// Whether headings say that this is a table of edges.
pub fn names_edges(table: &Cells) -> bool {
    let rows = table
        .rows(0)
        .take(MOST_HEADINGS)
        .map(|row| row.cells().collect::<Vec<_>>());
    let comment = table.comment.iter().map(String::as_str).collect();
    rows.chain([comment])
        .any(|headings| named_columns(&headings).is_some_and(|(_, certain)| certain))
}

/// How many rows from `start` on are titles, headings or units: those without numbers above ids
/// that are numbers.
fn rows_of_words(table: &Cells, start: usize, columns: [usize; 2]) -> usize {
    let numbered = |row: Row| columns.iter().all(|&k| whole(row.cell(k)).is_some());
    // Under the headings, a row with one end is an edge that lacks the other.
    let lacks_an_end =
        |row: &Row| start > 0 && row.cell(columns[0]).is_empty() != row.cell(columns[1]).is_empty();
    let is_words = |row: &Row| {
        let is_word =
            |cell| whole(cell).is_none() && !resembles_number(cell) && !is_placeholder(cell);
        !lacks_an_end(row) && columns.iter().all(|&k| is_word(row.cell(k)))
    };
    let is_title = |row: &Row| row.width < 2 && whole(row.cell(0)).is_none() && !lacks_an_end(row);
    let is_sentence = |row: &Row| {
        table.delimiter == Some(b' ') && start == 0 && row.cell(0).chars().all(char::is_alphabetic)
    };
    let words = table
        .rows(start)
        .take(MOST_HEADINGS)
        .take_while(|row| is_words(row) || is_title(row) || is_sentence(row))
        .count();
    let below = table.rows(start + words);
    let mostly_numbered = 2 * below
        .clone()
        .take(1000)
        .filter(|&row| numbered(row))
        .count()
        > below.len().min(1000);
    let named_again = |k: usize| {
        table.rows(start + words).take(1000).any(|row| {
            columns
                .iter()
                .any(|&l| row.cell(l) == table.row(start + k).cell(columns[0]))
        })
    };
    if mostly_numbered && !(0..words).any(named_again) {
        words
    } else {
        titles_before_a_node(
            table,
            start,
            table.rows(start).take_while(is_title).count(),
            columns,
        )
    }
}

/// How many of the `titles` from `start` on come before one that names a node, and so is an edge
/// that lacks an end.
fn titles_before_a_node(table: &Cells, start: usize, titles: usize, columns: [usize; 2]) -> usize {
    let ends = |index: usize| {
        columns
            .map(|k| table.row(index).cell(k))
            .into_iter()
            .filter(|cell| !cell.is_empty())
    };
    let places: HashMap<&str, usize> = (0..titles)
        .rev()
        .flat_map(|k| ends(start + k).map(move |word| (word, k)))
        .collect();
    let nodes = (start + titles..table.height()).flat_map(ends);
    nodes
        .filter_map(|node| places.get(node).copied())
        .min()
        .unwrap_or(titles)
}

fn chosen_column(wanted: &str, headings: &[&str], line: usize) -> Result<usize, Fault> {
    let headed = headings
        .iter()
        .position(|heading| same_name(heading, wanted.trim()));
    headed
        .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1))
        .ok_or_else(|| {
            (
                line,
                format!(
                    "no column is headed `{wanted}`; give a position from 1, or a heading ({})",
                    suggest(wanted, headings.iter().copied())
                ),
            )
        })
}

/// Whether the second and third columns make a simple network in one piece, so that the first may
/// only count the lines.
fn may_follow_an_index(table: &Cells, first_row: usize) -> bool {
    let rows = table.rows(first_row);
    let equal_weights = || {
        rows.clone()
            .all(|row| row.cell(2) == table.row(first_row).cell(2))
    };
    let closes_a_cycle = || {
        rows.clone()
            .next_back()
            .is_some_and(|last| last.cell(1) == table.row(first_row).cell(0))
    };
    if rows.len() < 3
        || !counts(rows.clone().map(|row| row.cell(0)))
        || (equal_weights() && closes_a_cycle())
    {
        return false;
    }
    let (mut nodes, mut edges) = (HashMap::new(), std::collections::HashSet::new());
    let mut parts = petgraph::unionfind::UnionFind::new(2 * rows.len());
    let mut joined = 0;
    for row in rows {
        let [from, to] = [1, 2].map(|k| {
            let next = nodes.len();
            *nodes.entry(row.cell(k)).or_insert(next)
        });
        if from == to
            || row.width < 3
            || whole(row.cell(1)).is_some() != whole(row.cell(2)).is_some()
            || !edges.insert([from, to])
        {
            return false;
        }
        joined += usize::from(parts.union(from, to));
    }
    joined + 1 == nodes.len()
}

pub fn locate<'a>(table: &'a Cells, options: &Options) -> Result<Layout<'a>, Fault> {
    let width = table.rows(0).next_back().map_or(0, |row| row.width);
    // R leaves the heading of its row names out.
    let headings_of = |index: usize| -> Vec<&'a str> {
        let (row, below) = (table.row(index), table.rows(index + 1));
        let lacks_corner =
            row.width + 1 == width && row.width > 1 && counts(below.map(|row| row.cell(0)));
        lacks_corner
            .then_some("")
            .into_iter()
            .chain(row.cells())
            .collect()
    };
    let recognise = |headings: &[&str]| match &options.columns {
        Some(wanted) => {
            let [from, to] = wanted.each_ref().map(|name| {
                headings
                    .iter()
                    .position(|heading| same_name(heading, name.trim()))
            });
            from.zip(to)
                .map(<[usize; 2]>::from)
                .filter(|_| wanted.iter().all(|name| whole(name).is_none()))
        }
        None => named_columns(headings).map(|(columns, _)| columns),
    };
    let candidates = 0..if options.header == Some(false) {
        0
    } else {
        table.height().min(MOST_HEADINGS)
    };
    let headed = candidates.into_iter().find_map(|k| {
        Some((
            k,
            recognise(&headings_of(k)).filter(|&columns| {
                table.row(k).cell(0).is_empty() || stands_alone(table, k, columns)
            })?,
        ))
    });
    if let Some((k, columns)) = headed.filter(|&(k, _)| {
        table
            .rows(0)
            .take(k)
            .all(|row| row.cells().all(|cell| whole(cell).is_none()) || row.width != width)
    }) {
        return Ok(Layout {
            first_row: k + 1 + rows_of_words(table, k + 1, columns),
            columns,
            headings: headings_of(k),
        });
    }
    let positions = options.columns.as_ref().and_then(|wanted| {
        Some([whole(&wanted[0])?, whole(&wanted[1])?].map(|k| (k.max(1) - 1) as usize))
    });
    let words = rows_of_words(table, 0, positions.unwrap_or([0, 1]));
    let titles = table
        .rows(0)
        .take_while(|row| row.width < 2)
        .count()
        .min(words);
    let first_row = match options.header {
        Some(true) => words.max(titles + 1).min(table.height()),
        Some(false) => titles,
        None => words,
    };
    let headings = match (0..first_row)
        .map(headings_of)
        .find(|headings| headings.len() >= width)
    {
        Some(headings) => headings,
        None if table.comment.len() == width => table.comment.iter().map(String::as_str).collect(),
        None => Vec::new(),
    };
    let line = table.rows(0).next().map_or(0, |row| row.line);
    let ask = |why: &str| {
        Err((
            line,
            format!(
                "{why}; name the sender's and the receiver's, as in `columns: [1, 2]` or \
                 `columns: [2, 3]`"
            ),
        ))
    };
    let columns = match (&options.columns, recognise(&headings)) {
        (_, Some(columns)) => columns,
        (Some([from, to]), None) => [
            chosen_column(from, &headings, line)?,
            chosen_column(to, &headings, line)?,
        ],
        _ if width > 2
            && headings
                .first()
                .is_some_and(|first| LINE_NUMBERS.contains(&&*stem(first)))
            && counts(table.rows(first_row).map(|row| row.cell(0))) =>
        {
            [1, 2]
        }
        _ if headings.iter().take(2).any(|heading| is_weight(heading)) => {
            return ask("the first two columns do not seem to be nodes");
        }
        _ if may_follow_an_index(table, first_row) => {
            return ask("the first column may be the senders, or may number the lines");
        }
        _ => [0, 1],
    };
    Ok(Layout {
        first_row,
        columns,
        headings,
    })
}
