//! A table with any one cell spoilt gives the same values as before, or is refused.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;

/// What cannot be mistaken for a name or a heading.
const GAPS: [&str; 5] = ["", "NaN", "#REF!", "?", "-"];
/// What cannot be mistaken for a number.
const SLIPS: [&str; 8] = [
    "tbd",
    "n/a",
    "abc",
    "3.O",
    "5 %",
    "12x",
    "2026-03-01",
    "TRUE",
];
const NAMES: [&str; 6] = ["North", "Plant#2", "Bus", "I", "NO", "Köln"];

#[derive(Clone, Debug)]
struct Page {
    separator: &'static str,
    title: &'static str,
    /// Which cell to spoil, and with what.
    row: usize,
    column: usize,
    spoil: usize,
}

fn pages() -> impl Strategy<Value = Page> {
    let titles = select(&["", "Results for 2026\n", "# checked twice\n", "Table 1\n\n"][..]);
    (
        select(&[",", ";", "\t", " "][..]),
        titles,
        0..60_usize,
        0..60_usize,
        0..65_usize,
    )
        .prop_map(|(separator, title, row, column, spoil)| Page {
            separator,
            title,
            row,
            column,
            spoil,
        })
}

impl Page {
    fn text(&self, headings: &[Vec<String>], rows: &[Vec<String>]) -> String {
        let lines: Vec<String> = headings
            .iter()
            .chain(rows)
            .map(|row| row.join(self.separator) + "\n")
            .collect();
        self.title.to_string() + &lines.concat()
    }

    /// The rows with one cell in these `columns` replaced by one of the `spoils`.
    fn spoilt(&self, rows: &[Vec<String>], columns: &[usize], spoils: &[&str]) -> Vec<Vec<String>> {
        let mut spoilt = rows.to_vec();
        // The first row is where a spoilt cell can pass for a heading, so it is chosen most often.
        let row = if self.row.is_multiple_of(2) {
            0
        } else {
            self.row % rows.len()
        };
        spoilt[row][columns[self.column % columns.len()]] =
            spoils[self.spoil % spoils.len()].into();
        spoilt
    }
}

fn row_of(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|cell| cell.to_string()).collect()
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn a_parameter(
        page in pages(),
        width in 1..4_usize,
        values in prop::collection::vec([-900..900, -900..900, -900..900], 3..7),
        has_names: bool, has_headings: bool, has_units: bool, takes_one_column: bool,
    ) {
        // A lone value without a heading above it cannot be told from a heading, and a blank line in
        // a single column cannot be told from spacing. The manual names these limits.
        let has_headings = has_headings || width == 1;
        let has_names = has_names || width == 1;
        let start = usize::from(!has_names);
        let mut rows = Vec::new();
        for (name, values) in NAMES.iter().zip(&values) {
            let numbers = values[..width]
                .iter()
                .map(|&value| (f64::from(value) / 4.0).to_string());
            rows.push(
                [name.to_string()]
                    .into_iter()
                    .chain(numbers)
                    .skip(start)
                    .collect::<Vec<_>>(),
            );
        }
        let mut headings = Vec::new();
        headings.extend(
            has_headings.then(|| row_of(&["plant", "cost", "beta", "load"][start..=width])),
        );
        headings.extend(
            (has_headings && has_units).then(|| row_of(&["-", "EUR", "(MW)", "%"][start..=width])),
        );
        let keys = if has_headings && takes_one_column {
            json!({"column": "cost"})
        } else {
            json!({})
        };

        let sound = numbers_with(page.text(&headings, &rows), keys.clone());
        // Above rows with names, `Table 1` has the very form of a row, and may be refused.
        if sound.is_err() && page.separator == " " && has_names && !has_headings {
            return Ok(());
        }
        let sound = sound.unwrap().rows;
        prop_assert_eq!(sound.len(), values.len());

        let columns: Vec<usize> = (0..rows[0].len()).collect();
        let columns = &columns[usize::from(has_names)..];
        let text = page.text(
            &headings,
            &page.spoilt(&rows, columns, &[&GAPS[..], &SLIPS].concat()),
        );
        if let Ok(read) = numbers_with(&text, keys) {
            prop_assert_eq!(read.rows, sound, "{}", text);
        }
    }

    #[test]
    fn a_list_of_edges(
        page in pages(),
        nodes in 4..7_usize,
        has_names: bool,
        has_headings: bool,
        has_weights: bool,
    ) {
        let name = |node: usize| {
            if has_names {
                NAMES[node % nodes].to_string()
            } else {
                (10 + node % nodes).to_string()
            }
        };
        let width = 2 + usize::from(has_weights);
        let ends = (0..nodes).flat_map(|node| [[node, node + 1], [node + 1, node]]);
        let rows: Vec<Vec<String>> = ends
            .map(|[from, to]| [name(from), name(to), "7".into()][..width].to_vec())
            .collect();
        let headings =
            Vec::from_iter(has_headings.then(|| row_of(&["from", "to", "weight"][..width])));
        let sound = edges(&page.text(&headings, &rows)).unwrap();
        prop_assert_eq!(sound.split(' ').count(), rows.len());

        // A misspelt name is another name, so only gaps can be noticed among names.
        let spoils = if has_names {
            GAPS.to_vec()
        } else {
            [&GAPS[..], &SLIPS].concat()
        };
        let text = page.text(&headings, &page.spoilt(&rows, &[0, 1, 2][..width], &spoils));
        // Where spaces divide, `5 %` is two cells, and the first is a sound node.
        let is_divided = page.separator == " " && text.contains('%');
        if !is_divided && let Ok(read) = edges(&text) {
            prop_assert_eq!(read, sound, "{}", text);
        }
    }

    #[test]
    fn a_matrix(
        page in pages(),
        nodes in 3..7_usize,
        has_names: bool,
        weight in select(&["1", "0.5", "7"][..]),
    ) {
        let mut rows = Vec::new();
        for (i, name) in NAMES.iter().enumerate().take(nodes) {
            let entries = (0..nodes).map(|j| {
                if (i + 1) % nodes == j || (j + 1) % nodes == i {
                    weight
                } else {
                    "0"
                }
            });
            rows.push(row_of(
                &has_names
                    .then_some(*name)
                    .into_iter()
                    .chain(entries)
                    .collect::<Vec<_>>(),
            ));
        }
        let headings =
            Vec::from_iter(has_names.then(|| row_of(&[&["node"], &NAMES[..nodes]].concat())));
        let sound = edges(&page.text(&headings, &rows)).unwrap();
        prop_assert_eq!(sound.split(' ').count(), 2 * nodes);

        // `TRUE` is a sound entry of a matrix.
        let columns: Vec<usize> = (usize::from(has_names)..rows[0].len()).collect();
        let text = page.text(
            &headings,
            &page.spoilt(&rows, &columns, &[&GAPS[..], &SLIPS[..7]].concat()),
        );
        if let Ok(read) = edges(&text) {
            prop_assert_eq!(read, sound, "{}", text);
        }
    }
}
