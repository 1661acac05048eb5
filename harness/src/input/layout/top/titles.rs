//! Titles and captions above a table.
//!
//! One rule governs all cases: a row is a title only if it could not be a row of data with one
//! spoilt cell. That is shown by another width than the data's, by words where all rows have values,
//! or by a word such as `Table` that no row below has. Naming a node, or continuing the rows' labels,
//! speaks against a title.
//!
//! Add no case for a new doubt. Make it an error that names the key which settles it, as
//! `Role::Either` does with `header`.

use super::{Headed, Judge, has_value};
use crate::input::layout::form::Holds;
use crate::input::layout::headings::lacks_corner;
use crate::input::layout::vocabulary::{heads_index, is_title_word, is_year};
use crate::input::table::{Cell, Kind, Row};

impl<'a> Judge<'a, '_> {
    /// `Scenario B`, above edges of which one has the node `B`.
    pub(super) fn may_be_caption(&self, row: Row<'a>) -> bool {
        let first = row.text(0);
        let is_title_like = first.starts_with(char::is_uppercase)
            && is_title_word(first)
            && !self.form.comes_up_below(row, first);
        self.headed == Headed::No && self.form.table.is_divided_by(' ') && is_title_like
    }

    /// A cell that stands alone above several columns, or a sentence that spaces have divided.
    pub(super) fn is_title(&self, row: Row<'a>) -> bool {
        let first = row.cell(0);
        if row.width == 1 {
            let is_text = first.kind == Kind::Word
                || (row.written == 1 && matches!(first.kind, Kind::Date | Kind::Dash));
            let is_row_without_values = self.shares_a_node(row) || self.continues_labels(row);
            let lacks_two_values = self.headed == Headed::Likely
                && row.written == 1
                && self.form.label_column().is_none();
            return self.form.width > 1
                && (self.headed == Headed::No || lacks_two_values)
                && is_text
                && !is_row_without_values;
        }
        self.form.table.is_divided_by(' ') && first.is_word() && self.is_sentence(row)
    }

    fn is_sentence(&self, row: Row<'a>) -> bool {
        let form = self.form;
        let has_title_word = row
            .texts()
            .any(|word| is_title_word(word) && !form.comes_up_below(row, word));
        let ends_like_data = matches!(row.cell(row.width - 1).kind, Kind::Number | Kind::Garbled);
        if self.headed != Headed::No {
            // Units that spaces have divided, such as `in 1000 EUR`.
            return row.width != form.width && !ends_like_data && form.holds(0) == Holds::Values;
        }
        if form.holds(0) == Holds::Values {
            // `Table 1` is a caption, but `abc 1` may be a row with a spoilt cell.
            let is_caption = has_title_word || row.texts().any(is_year);
            let rest_fits = (1..row.width).all(|column| {
                row.cell(column).is_value()
                    || (row.width == form.width && form.holds(column) != Holds::Values)
            });
            let may_be_row = rest_fits && (row.width == form.width || row.width > 2);
            let is_unlike_row = row.width != form.width
                || form
                    .cells_over(Holds::Values, row)
                    .iter()
                    .filter(|cell| cell.is_word())
                    .count()
                    > 1;
            let heads_columns = heads_index(row.text(0))
                || (!has_value(row) && (row.width == form.width || lacks_corner(form, row)));
            return !heads_columns
                && !self.shares_a_node(row)
                && if may_be_row {
                    is_caption
                } else {
                    is_unlike_row
                };
        }
        let names_a_node =
            self.is_network() && row.texts().any(|word| form.comes_up_below(row, word));
        let is_above_headings = row
            .below()
            .next()
            .is_some_and(|next| !has_value(next) && form.count(Holds::Values) > 0);
        if has_title_word && is_above_headings && has_value(row) {
            return true;
        }
        if self.is_network() && has_title_word && !names_a_node {
            return row.width != form.width || has_value(row) || form.count(Holds::Values) == 0;
        }
        // Rows start with a name, which may have been divided too, as in `Bank of Spain 10`.
        let ends_in_value = ends_like_data && form.holds(form.width - 1) == Holds::Values;
        let has_values_in_place = form
            .cells_over(Holds::Values, row)
            .into_iter()
            .any(Cell::is_value);
        let is_like_data = ends_in_value || (has_values_in_place && !has_title_word);
        row.width != form.width && !is_like_data && (has_title_word || !names_a_node)
    }
}
