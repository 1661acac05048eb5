//! A table for people, written for the terminal, Markdown, HTML or LaTeX.

use super::{escape, latex};

/// One very long label should not pad every other row to its length.
const MOST_PADDING: usize = 200;

pub struct TextTable {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// This many columns at the left hold words. The rest hold numbers that we wrote.
    pub text_columns: usize,
    pub note: String,
}

impl TextTable {
    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.header].into_iter().chain(&self.rows)
    }

    fn is_text(&self, column: usize) -> bool {
        column < self.text_columns
    }

    /// Drops the columns of numbers that are empty throughout.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (self.text_columns..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.header.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }

    fn width_of(&self, column: usize) -> usize {
        let widths = self
            .lines()
            .map(|line| escape::plain(&line[column]).chars().count());
        widths.max().unwrap_or(0).min(MOST_PADDING)
    }

    pub fn terminal(&self) -> String {
        let widths: Vec<usize> = (0..self.header.len())
            .map(|column| self.width_of(column))
            .collect();
        let mut lines = Vec::new();
        for line in self.lines() {
            let fields = each_field(line, |column, field| {
                let field = escape::plain(field);
                let width = widths[column];
                if self.is_text(column) {
                    format!("{field:<width$}")
                } else {
                    format!("{field:>width$}")
                }
            });
            lines.push(format!("  {}", fields.join("  ").trim_end()));
        }
        lines.join("\n")
    }

    pub fn markdown(&self) -> String {
        let header = each_field(&self.header, |_, name| escape::markdown(name));
        let rule = each_field(&self.header, |column, _| {
            if self.is_text(column) { "---" } else { "---:" }.into()
        });
        let mut lines = vec![header, rule];
        for row in &self.rows {
            lines.push(each_field(row, |column, field| {
                // An interval's brackets and a bound's `>` are harmless, and read better as they
                // are.
                let may_be_markup =
                    self.is_text(column) || field.contains(['_', '<', '|', '&', '*', '`', '(']);
                if may_be_markup {
                    escape::markdown(field)
                } else {
                    field.into()
                }
            }));
        }
        lines
            .iter()
            .map(|line| format!("| {} |\n", line.join(" | ")))
            .collect()
    }

    pub fn markdown_page(&self, title: &str) -> String {
        format!(
            "# {}\n\n{}\n{}\n",
            escape::markdown(title),
            self.markdown(),
            escape::markup(&self.note)
        )
    }

    fn html_row(&self, line: &[String], tag: &str) -> String {
        let fields = each_field(line, |column, field| {
            let class = if self.is_text(column) {
                ""
            } else {
                " class=\"number\""
            };
            let text = escape::html(&escape::plain(field));
            format!("<{tag}{class}>{text}</{tag}>")
        });
        format!("<tr>{}</tr>\n", fields.concat())
    }

    pub fn html(&self) -> String {
        let head = self.html_row(&self.header, "th");
        let body: String = self
            .rows
            .iter()
            .map(|row| self.html_row(row, "td"))
            .collect();
        let table = format!("<table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>");
        let note = escape::html(&self.note);
        format!("<div class=\"scroll\">{table}</div>\n<p class=\"note\">{note}</p>\n")
    }

    /// The heading of a column of numbers breaks at its last space, which keeps the table within a
    /// page.
    fn latex_heading(&self, column: usize, name: &str) -> String {
        match name.rsplit_once(' ') {
            Some((top, bottom)) if !self.is_text(column) => format!(
                "\\shortstack[r]{{{}\\\\{}\\strut}}",
                latex::words(top),
                latex::words(bottom)
            ),
            _ => latex::words(name),
        }
    }

    fn latex_row(&self, row: &[String]) -> String {
        let fields = each_field(row, |column, field| {
            if self.is_text(column) {
                latex::words(field)
            } else {
                latex::numbers(field)
            }
        });
        format!("{} \\\\\n", fields.join(" & "))
    }

    /// A `tabular` for `\input`. It needs the booktabs package.
    pub fn latex(&self, title: &str) -> String {
        let header = each_field(&self.header, |column, name| {
            self.latex_heading(column, name)
        })
        .join(" & ");
        let columns =
            "l".repeat(self.text_columns) + &"r".repeat(self.header.len() - self.text_columns);
        let body: String = self.rows.iter().map(|row| self.latex_row(row)).collect();
        let comments = format!(
            "% {}\n% {}\n% Needs \\usepackage{{booktabs}}.",
            latex::words(title),
            latex::words(&self.note)
        );
        format!(
            "{comments}\n\\begin{{tabular}}{{{columns}}}\n\\toprule\n{header} \
             \\\\\n\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n"
        )
    }
}

/// Rewrites each field of a line, given its column.
fn each_field(line: &[String], rewrite: impl Fn(usize, &str) -> String) -> Vec<String> {
    line.iter()
        .enumerate()
        .map(|(column, field)| rewrite(column, field))
        .collect()
}
