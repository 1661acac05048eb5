//! Rows of text that commas, semicolons, tabs or spaces divide, or that MATLAB or Python put in
//! brackets.

use csv_core::ReadFieldResult::{Field, InputEmpty};

use super::Cells;
use super::decimal::SPREADSHEET_ERRORS;
use crate::input::Fault;

/// What a comma is in a row that ends with its only semicolon.
#[derive(Clone, Copy, PartialEq)]
pub enum Commas {
    MayBeDecimal,
    Divide,
}

fn is_comment(line: &str) -> bool {
    let line = line.trim().trim_start_matches('"');
    line.starts_with('%')
        || (line.starts_with('#')
            && !SPREADSHEET_ERRORS
                .iter()
                .any(|error| line.starts_with(error)))
}

fn declares_delimiter(line: &str) -> bool {
    line.trim()
        .trim_start_matches('"')
        .get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

/// The lines that have something on them, with their numbers.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let has_cells = |line: &str| line.contains(|c: char| !" \t,;|\"".contains(c));
    (1..)
        .zip(text.lines())
        .filter(move |(_, line)| has_cells(line) && !is_comment(line) && !declares_delimiter(line))
}

/// Refuses what MATLAB and Octave print that would read as other numbers.
fn check_dialect(text: &str) -> Result<(), Fault> {
    let (export, mut variables) = ("in MATLAB, export it with writematrix(A, 'data.csv')", 0);
    for (line, words) in (1..).zip(text.lines().map(str::trim)) {
        let scales = words
            .strip_suffix('*')
            .is_some_and(|factor| factor.trim().parse::<f64>().is_ok());
        let octave_type = words.strip_prefix("# type: ").filter(|_| variables > 0);
        variables += usize::from(words.starts_with("# name: "));
        let fault = match () {
            _ if words.starts_with("mpc.") || words.starts_with("function mpc") => {
                "this is a MATPOWER case, which is not read; in MATLAB, export its lines in \
                 service with writematrix(mpc.branch(mpc.branch(:, 11) > 0, 1:2), 'lines.csv'), \
                 and set `directed: false`"
                    .into()
            }
            _ if scales => {
                format!(
                    "`{words}` is MATLAB's display, which scales and rounds the numbers; {export}"
                )
            }
            _ if words.starts_with("Columns ") && words.contains(" through ") => {
                format!("this is MATLAB's display, which breaks up rows; {export}")
            }
            _ if variables > 1
                || octave_type
                    .is_some_and(|kind| !matches!(kind, "matrix" | "bool matrix" | "scalar")) =>
            {
                "Octave's text format is read only for one full matrix; use save('-v7', \
                 'data.mat', 'A')"
                    .into()
            }
            _ => continue,
        };
        return Err((line, fault));
    }
    Ok(())
}

/// `A = [1 2; 3 4];` or `[[1, 2], [3, 4]]`, if the text starts as one of those.
fn bracketed(text: &str) -> Option<Result<Cells, Fault>> {
    let (first_line, first) = content(text).next()?;
    let (name, rest) = first.split_once('[')?;
    let opens =
        name.trim().is_empty() || name.trim().ends_with('=') || name.trim().ends_with("array(");
    if !opens
        || rest
            .trim_start()
            .starts_with(|c: char| c.is_alphabetic() && !"tfiITF".contains(c))
    {
        return None;
    }
    let (mut table, mut row, mut depth) = (Cells::default(), Vec::new(), 1);
    for (line, words) in content(text) {
        let words = if line == first_line { rest } else { words }
            .split(['%', '#'])
            .next()
            .unwrap_or_default();
        for piece in words.split_inclusive(['[', ']', ';']) {
            let cells = piece
                .split(['[', ']', ';', ',', ' ', '\t'])
                .filter(|cell| !cell.is_empty());
            if depth == 0 && (piece.ends_with(['[', ']']) || cells.clone().any(|cell| cell != ")"))
            {
                return Some(Err((
                    line,
                    "something follows the closing bracket; keep one table in each file".into(),
                )));
            }
            row.extend(cells.filter(|_| depth > 0));
            depth += i32::from(piece.ends_with('[')) - i32::from(piece.ends_with(']'));
            if piece.ends_with([']', ';']) {
                table.push(line, row.drain(..));
            }
        }
        // numpy wraps a long row within its own brackets.
        if depth == 1 {
            table.push(line, row.drain(..));
        }
    }
    Some(if depth > 0 {
        Err((
            first_line,
            "this bracket is never closed; the file may be cut short".into(),
        ))
    } else {
        Ok(table)
    })
}

/// The delimiter, and whether a semicolon at the end of a row only ends it, as in MATLAB.
fn delimiter(text: &str, commas: Commas) -> Result<(u8, bool), Fault> {
    // Titles and headers come first, so the last line shows the data's own form.
    // In an adjacency list, it may be a lone node.
    let is_divided = |(_, row): &(usize, &str)| {
        commas == Commas::Divide && row.trim().contains([' ', '\t', ',', ';', '|'])
    };
    let (line, last) = content(text)
        .filter(is_divided)
        .last()
        .or_else(|| content(text).last())
        .unwrap_or_default();
    // A tab at the end of the last row stands before a missing value.
    if last.ends_with('\t')
        && !last.trim().contains([',', ';'])
        && content(text).any(|(_, row)| row.trim().contains('\t'))
    {
        return Ok((b'\t', false));
    }
    let last: String = last.trim().split('"').step_by(2).collect();
    let declared = text
        .lines()
        .any(|line| declares_delimiter(line) && line.contains(';'));
    let first_of = |row: &str, delimiters: &[u8]| {
        delimiters
            .iter()
            .copied()
            .find(|&delimiter| row.contains(delimiter as char))
    };
    let inner = |row: &str| row.trim().trim_end_matches(';').contains(';');
    let ended = content(text).any(|(_, row)| row.trim_end().ends_with(';'));
    if ended && !declared && !content(text).any(|(_, row)| inner(row)) {
        let row = last.trim_end_matches(';').trim();
        let headed = content(text).next().is_some_and(|(_, first)| {
            first.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
        });
        let one_comma =
            row.matches(',').count() == 1 && !row.contains(['\t', '.']) && !row.contains(", ");
        return match first_of(row, b"\t, ") {
            None => Ok((b';', false)),
            Some(_)
                if commas == Commas::MayBeDecimal
                    && headed
                    && content(text).all(|(_, row)| row.trim_end().ends_with(';')) =>
            {
                Ok((b';', false))
            }
            Some(_) if commas == Commas::MayBeDecimal && one_comma && headed => Ok((b';', false)),
            Some(_) if commas == Commas::MayBeDecimal && one_comma => Err((
                line,
                format!(
                    "`{last}` is ambiguous: one number with a decimal comma, or two; write \
                     decimals with a point, and remove the `;`"
                ),
            )),
            Some(delimiter) => Ok((delimiter, true)),
        };
    }
    Ok(match first_of(&last, b"\t;|,") {
        Some(b',') | None if ended || declared => (b';', false),
        found => (
            found.unwrap_or(if last.contains(' ') { b' ' } else { b',' }),
            false,
        ),
    })
}

/// Splits `text`, less comments and blank rows.
pub fn split(text: &str, commas: Commas) -> Result<Cells, Fault> {
    check_dialect(text)?;
    if let Some(table) = bracketed(text) {
        return table;
    }
    let (delimiter, terminated) = delimiter(text, commas)?;
    let mut reader = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
    let mut table = Cells {
        delimiter: Some(delimiter),
        ..Cells::default()
    };
    let counts = |cell: &&str| delimiter != b' ' || !cell.is_empty();
    for (line, row) in content(text) {
        let row = if terminated {
            row.trim_end().trim_end_matches(';')
        } else {
            row
        };
        match row.contains('"') {
            true => table.push(
                line,
                quoted_fields(&mut reader, row)
                    .iter()
                    .map(String::as_str)
                    .filter(counts),
            ),
            false => table.push(
                line,
                row.split(delimiter as char).map(str::trim).filter(counts),
            ),
        }
    }
    // In a single column, this is how pandas writes a missing value.
    if table.rows(0).all(|row| row.written == 1)
        && let Some((line, _)) = (1..)
            .zip(text.lines())
            .find(|(_, row)| row.trim() == "\"\"")
    {
        return Err((
            line,
            "this value is missing; fill it in, or remove the line".into(),
        ));
    }
    let above = text
        .lines()
        .take(content(text).next().map_or(0, |(line, _)| line));
    if let Some(comment) = above.filter(|line| is_comment(line)).last() {
        let words = comment.trim().trim_start_matches(['#', '%']);
        let divider = if words.contains(delimiter as char) {
            delimiter as char
        } else {
            ' '
        };
        let words = words
            .split(divider)
            .map(|word| word.trim().trim_matches([',', '"']));
        table.comment = words
            .filter(|word| divider != ' ' || !word.is_empty())
            .map(String::from)
            .collect();
    }
    Ok(table)
}

fn quoted_fields(reader: &mut csv_core::Reader, line: &str) -> Vec<String> {
    reader.reset();
    let (mut input, mut buffer, mut filled) = (line.as_bytes(), vec![0; line.len() + 1], 0);
    let mut cells = Vec::new();
    loop {
        let (result, read, written) = reader.read_field(input, &mut buffer[filled..]);
        (input, filled) = (&input[read..], filled + written);
        match result {
            InputEmpty => {}
            Field { .. } => {
                let cell = String::from_utf8_lossy(&buffer[..std::mem::take(&mut filled)]);
                cells.push(cell.trim().trim_matches('"').trim().into());
            }
            _ => return cells,
        }
    }
}

/// The fields of one comma-separated line.
pub fn csv_fields(line: &str) -> Vec<String> {
    quoted_fields(&mut csv_core::Reader::new(), line)
}
