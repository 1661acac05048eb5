//! Tables with an edge in each row, and adjacency lists.

use std::collections::HashSet;

use super::Options;
use super::headings::{Layout, is_weight, locate};
use super::listing::{EdgeList, Listing, canonical, whole};
use crate::input::table::{Row, is_missing, looks_numeric, resembles_number};
use crate::input::{Cells, Fault, counted};

/// The text without remarks and networkx's `{attributes}` at the ends of lines, and whether there
/// were attributes.
pub fn without_attributes(text: String) -> (String, bool) {
    if !text.contains(['{', '(']) && !text.contains(" #") {
        return (text, false);
    }
    let (mut bare, mut attributed) = (String::new(), false);
    for line in text.lines() {
        let is_remark = |&(at, _): &(usize, &str)| {
            let word = line[at + 1..]
                .split([',', ';', '\t', '"', ' '])
                .next()
                .unwrap_or_default();
            !line[at + 2..].is_empty()
                && !line[at + 2..].starts_with([',', ';', '\t', '"', 'N'])
                && !is_missing(word)
        };
        let remark = line.match_indices(" #").find(is_remark).map(|(at, _)| at);
        let end = line.find('{').into_iter().chain(remark).min();
        attributed |= !line.starts_with(['#', '%']) && line.contains('{') && !line.contains("{}");
        let line = end.map_or(line, |end| line[..end].trim_end_matches('"'));
        // networkx writes the nodes of a lattice as `(0, 1)`, which must stay one id.
        let join = |part: &str| {
            part.split_once(')').map_or(part.into(), |(inside, rest)| {
                format!("{}){rest}", inside.replace(", ", ":"))
            })
        };
        bare += &line.split('(').map(join).collect::<Vec<_>>().join("(");
        bare.push('\n');
    }
    (bare, attributed)
}

/// Refuses ids that are a sign, a missing value, or a lone slip among numbers. `lenient` takes any
/// name.
fn check_ids<'a>(
    ids: impl Iterator<Item = (usize, &'a str)> + Clone,
    lenient: bool,
) -> Result<(), Fault> {
    let words = ids.clone().filter(|(_, id)| whole(id).is_none());
    let numbered = 2 * words.clone().count() <= ids.count();
    let mut uses = std::collections::HashMap::new();
    words
        .clone()
        .for_each(|(_, id)| *uses.entry(id).or_insert(0) += 1);
    for (line, id) in words {
        let is_fraction = id
            .replace(',', ".")
            .parse::<f64>()
            .is_ok_and(|value| value.fract() != 0.0)
            && id.contains(['.', ',', '-']);
        let why = match () {
            _ if !id.contains(char::is_alphanumeric) => {
                "is no node; put only a sender and a receiver on each line"
            }
            _ if matches!(id, "NaN" | "nan" | "<NA>")
                || ((numbered || id.starts_with('#')) && is_missing(id)) =>
            {
                "is a missing value, not a node; correct or remove the line"
            }
            _ if !lenient && is_fraction => {
                "is not a whole number; if it is a node's name set `format: edges`, and if this is \
                 a matrix make it square"
            }
            _ if !lenient && numbered && (uses[id] == 1 || resembles_number(id)) => {
                "stands among nodes that are numbers; correct it, or set `format: edges` if it is \
                 a node"
            }
            _ => continue,
        };
        return Err((line, format!("`{id}` {why}")));
    }
    Ok(())
}

/// Refuses a table without headings that may well be something else than edges.
fn check_shape(table: &Cells, first_row: usize) -> Result<(), Fault> {
    let rows = table.rows(first_row);
    let Some(first) = rows.clone().next() else {
        return Ok(());
    };
    let ask = |row: Row, what: &str, other: &str| {
        Err((
            row.line,
            format!("this may be {what}; set `format: edges` if it is a list of edges, or {other}"),
        ))
    };
    let ends = || rows.clone().flat_map(|row| [row.cell(0), row.cell(1)]);
    let widest = rows.clone().map(|row| row.width).max().unwrap_or(0);
    let zeros = || ends().filter(|id| whole(id) == Some(0)).count();
    if widest.max(first.written) > 2
        && rows.len() > 2
        && (zeros() > rows.len() || ends().all(|id| whole(id).is_some_and(|id| id.abs() <= 1)))
    {
        return ask(
            first,
            &format!("a {} × {widest} matrix, which is not square", rows.len()),
            "give a square matrix",
        );
    }
    if rows.len() == 2
        && widest > 2
        && rows
            .clone()
            .all(|row| row.cells().all(|cell| whole(cell).is_some()))
        && (widest > 3
            || first.cell(0) != table.row(first_row + 1).cell(1)
            || first.cell(1) != table.row(first_row + 1).cell(0))
    {
        return ask(
            first,
            "edges that stand in columns, not in rows",
            "transpose it",
        );
    }
    if let [Some(nodes), Some(edges)] = [0, 1].map(|k| whole(first.cell(k)))
        && edges as usize == rows.len() - 1
        && edges > 2
        && ends().skip(2).collect::<HashSet<_>>().len() == nodes as usize
        && !ends()
            .skip(2)
            .any(|id| whole(id) == Some(edges) && edges > nodes)
    {
        return ask(
            first,
            "a line that counts the nodes and the edges",
            "`header: true` to skip it",
        );
    }
    if widest > 2 {
        let (senders, nodes): (HashSet<&str>, HashSet<&str>) = (
            rows.clone().map(|row| row.cell(0)).collect(),
            ends().collect(),
        );
        let ragged = rows.clone().find(|row| row.width != first.width);
        let lists_nodes = |row: Row| {
            let may_be_node = |cell: &str| {
                nodes.contains(cell)
                    || (ragged.is_some() && (whole(cell).is_some() || !looks_numeric(cell)))
            };
            row.cells().all(may_be_node) && row.cells().collect::<HashSet<_>>().len() == row.width
        };
        if senders.len() == rows.len() && rows.clone().all(lists_nodes)
            || (ragged.is_some()
                && widest > 3
                && rows
                    .clone()
                    .all(|row| row.cells().all(|cell| whole(cell).is_some())))
        {
            return ask(
                ragged.unwrap_or(first),
                "an adjacency list, with a node and all its receivers on each line",
                "`format: adjacency-list`",
            );
        }
    }
    Ok(())
}

/// Whether a cell of Gephi's `Type` column, or of one headed `directed`, says that the edge is
/// directed.
fn direction(cell: &str, heading: &str) -> Option<bool> {
    match (&*heading.to_lowercase(), &*cell.to_lowercase()) {
        (_, "directed") | ("directed", "true" | "1" | "yes") => Some(true),
        (_, "undirected" | "mutual") | ("directed", "false" | "0" | "no") => Some(false),
        _ => None,
    }
}

pub fn read(table: &Cells, options: &Options) -> Result<EdgeList, Fault> {
    let Layout {
        first_row,
        columns,
        headings,
    } = locate(table, options)?;
    let (rows, told) = (
        table.rows(first_row),
        options.format.is_some() || options.columns.is_some(),
    );
    if let Some(row) = rows
        .clone()
        .find(|row| columns.iter().any(|&k| row.cell(k).is_empty()))
    {
        let remedy = "put one edge on each line, or set `format: adjacency-list` if a line lists \
                      all of a node's receivers";
        return Err((
            row.line,
            format!(
                "expected a sender and a receiver, found {}; {remedy}",
                row.quoted()
            ),
        ));
    }
    check_ids(
        rows.clone()
            .flat_map(|row| columns.map(|k| (row.line, row.cell(k)))),
        told,
    )?;
    if !told && headings.is_empty() {
        check_shape(table, first_row)?;
    }
    let states_direction = |&k: &usize| {
        !columns.contains(&k)
            && rows
                .clone()
                .any(|row| direction(row.cell(k), headings[k]).is_some())
    };
    let kind = (0..headings.len())
        .filter(|&k| {
            matches!(
                &*headings[k].to_lowercase(),
                "type" | "directed" | "direction"
            )
        })
        .find(states_direction);
    let weight = headings
        .iter()
        .position(|heading| is_weight(heading))
        .or((headings.is_empty() && columns == [0, 1]).then_some(2));
    let (mut listing, mut weightless) = (Listing::default(), 0);
    for row in rows {
        let unknown = |k: usize| {
            (
                row.line,
                format!(
                    "`{}` is neither Directed nor Undirected; correct it",
                    row.cell(k)
                ),
            )
        };
        let directed = kind.map_or(Ok(true), |k| {
            direction(row.cell(k), headings[k]).ok_or_else(|| unknown(k))
        })?;
        let [from, to] = columns.map(|k| canonical(row.cell(k)));
        listing.edge([&from, &to], directed, row.line)?;
        listing.weighted |= (columns[0].min(columns[1])..row.width)
            .any(|k| !columns.contains(&k) && Some(k) != kind);
        weightless += usize::from(weight.is_some_and(|k| {
            whole(row.cell(k)) == Some(0) || row.cell(k).eq_ignore_ascii_case("false")
        }));
    }
    let [from, to] = columns.map(|k| {
        headings
            .get(k)
            .map_or((k + 1).to_string(), |heading| heading.to_string())
    });
    let mut list = listing.finish(format!("from columns {from} and {to}"), false)?;
    list.warnings.extend((weightless > 0).then(|| {
        format!(
            "kept {} whose weight or status is 0; remove those that are no links",
            counted(weightless, "edge")
        )
    }));
    Ok(list)
}

/// A node and all its receivers on each line.
pub fn read_adjacency(table: &Cells) -> Result<EdgeList, Fault> {
    fn ids(row: Row<'_>) -> impl Iterator<Item = &str> + Clone {
        row.cells()
            .map(|cell| cell.trim_end_matches(':'))
            .filter(|cell| !cell.is_empty())
    }
    check_ids(
        table
            .rows(0)
            .flat_map(|row| ids(row).map(move |id| (row.line, id))),
        false,
    )?;
    let mut listing = Listing::default();
    for row in table.rows(0) {
        let mut ids = ids(row).map(canonical);
        let Some(sender) = ids.next() else { continue };
        listing.node(&sender, row.line)?;
        ids.try_for_each(|receiver| listing.edge([&sender, &receiver], true, row.line))?;
    }
    listing.finish("as an adjacency list", false)
}
