//! Lines that start with `#` or `%`. One of them may be the headings, and one may be a row.
//!
//! One rule governs all cases: a comment that has the form of a row is never dropped in silence. It is
//! an error if the mark may belong to the row's name, and a warning otherwise. Only the last comment
//! above the data can be headings, and only if it is as wide as the data and is no such row.
//!
//! Add no case for a new doubt. Make it an error that names the key `comments`.

use super::form::{Form, Holds};
use super::vocabulary::heads_index;
use super::{Layout, Reason, Request};
use crate::input::Fault;
use crate::input::table::{Cell, Purpose, Row};

pub fn skip<'a>(layout: &mut Layout<'a>, form: &Form<'a>, request: &Request) -> Result<(), Fault> {
    let Some(comments) = &layout.table.comments else {
        return Ok(());
    };
    let first_line = layout.table.rows().next().map_or(0, |row| row.line);
    let last_above = comments
        .rows()
        .take_while(|comment| comment.line < first_line)
        .last();
    if let Some(comment) = last_above
        .filter(|&comment| layout.body.start == 0 && may_be_headings(comment, form, request))
    {
        // numpy writes its header so.
        layout.headings = words(comment).map(|cell| cell.text).collect();
        layout.heading_line = comment.line;
        layout.doubt = None;
    }

    let mut rows_in_comments = Vec::new();
    for comment in comments.rows() {
        layout.account.skip_line(comment.line, Reason::Comment);
        if request.options.comments.is_some() || !has_form_of_a_row(comment, form, request) {
            continue;
        }
        // In `#2,8` the mark may belong to the row's name. In `#2 3` among numbers it cannot.
        if comment.style.is_joined_to_mark && form.holds(0) != Holds::Values && form.width > 1 {
            return Err(in_doubt(comment));
        }
        rows_in_comments.push(comment.line);
    }
    if layout.height() == 0
        && let Some(comment) = comments
            .rows()
            .find(|&comment| comment.style.is_joined_to_mark && words(comment).count() > 1)
    {
        return Err(in_doubt(comment));
    }
    layout.account.warn_of_rows_in_comments(&rows_in_comments);
    Ok(())
}

fn may_be_headings(comment: Row, form: &Form, request: &Request) -> bool {
    let words: Vec<&str> = comment.texts().skip(1).collect();
    let Some(first_row) = form.table.rows().next() else {
        return false;
    };
    let fits = words.len() == form.width || words.len() == first_row.width;
    // Headings settle doubts about a network, so a chance remark must not pass for them.
    let is_known = (request.names_columns)(&words)
        || words
            .first()
            .is_some_and(|first| first.is_empty() || heads_index(first));
    fits && (is_known || request.purpose == Purpose::Parameter)
        && !has_form_of_a_row(comment, form, request)
}

fn in_doubt(comment: Row) -> Fault {
    Fault::at(
        comment.line,
        "this may be a comment, or a row whose name starts with # or %; say which, with \
         `comments: true` or `comments: false`",
    )
}

/// The cells of a comment after its mark.
fn words(comment: Row<'_>) -> impl Iterator<Item = Cell<'_>> + Clone {
    comment.cells().skip(1)
}

/// Whether a comment, without its mark, has values wherever the rows have. Where nodes are names,
/// any two words have that form, so it must name a node.
fn has_form_of_a_row(comment: Row, form: &Form, request: &Request) -> bool {
    let cells: Vec<Cell> = words(comment).collect();
    if cells.len() != form.width {
        return false;
    }
    let has_all_values = (0..form.width)
        .all(|column| form.holds(column) != Holds::Values || cells[column].is_value());
    if form.count(Holds::Values) > 0 {
        return has_all_values;
    }
    let names_a_node = cells
        .iter()
        .any(|cell| form.comes_up(cell.text) || form.comes_up(&format!("#{}", cell.text)));
    request.purpose == Purpose::Network
        && names_a_node
        && (comment.line > form.table.row(0).line
            || !(request.names_columns)(&comment.texts().skip(1).collect::<Vec<_>>()))
}
