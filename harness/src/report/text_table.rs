//! A table for people, in four formats.

use super::escape;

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

    /// Drops the columns of numbers that are empty throughout.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (self.text_columns..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                [&mut self.header]
                    .into_iter()
                    .chain(&mut self.rows)
                    .for_each(|line| drop(line.remove(column)));
            }
        }
        self
    }

    pub fn terminal(&self) -> String {
        let width = |column: usize| {
            self.lines()
                .map(|line| escape::plain(&line[column]).chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let pad = |(column, field): (usize, &String)| match (
            escape::plain(field),
            widths[column].min(200),
        ) {
            (field, width) if column < self.text_columns => format!("{field:<width$}"),
            (field, width) => format!("{field:>width$}"),
        };
        let line = |line: &Vec<String>| {
            format!(
                "  {}",
                line.iter()
                    .enumerate()
                    .map(pad)
                    .collect::<Vec<_>>()
                    .join("  ")
                    .trim_end()
            )
        };
        self.lines().map(line).collect::<Vec<_>>().join("\n")
    }

    pub fn markdown(&self) -> String {
        let field = |(column, field): (usize, &String)| match column < self.text_columns
            || field.contains(['_', '<', '|', '&', '*', '`', '('])
        {
            true => escape::markdown(field),
            false => field.clone(),
        };
        let mut lines: Vec<Vec<String>> = self
            .rows
            .iter()
            .map(|row| row.iter().enumerate().map(field).collect())
            .collect();
        lines.insert(
            0,
            self.header
                .iter()
                .map(|name| escape::markdown(name))
                .collect(),
        );
        lines.insert(
            1,
            (0..self.header.len())
                .map(|column| {
                    if column < self.text_columns {
                        "---"
                    } else {
                        "---:"
                    }
                    .into()
                })
                .collect(),
        );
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
            self.note
        )
    }

    pub fn html(&self) -> String {
        let line = |line: &Vec<String>, tag: &str| {
            let field = |(column, field): (usize, &String)| {
                let class = if column < self.text_columns {
                    ""
                } else {
                    " class=\"number\""
                };
                format!(
                    "<{tag}{class}>{}</{tag}>",
                    escape::html(&escape::plain(field))
                )
            };
            format!(
                "<tr>{}</tr>\n",
                line.iter().enumerate().map(field).collect::<String>()
            )
        };
        let body: String = self.rows.iter().map(|row| line(row, "td")).collect();
        let table = format!(
            "<table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody>\n</table>",
            line(&self.header, "th")
        );
        format!(
            "<div class=\"scroll\">{table}</div>\n<p class=\"note\">{}</p>\n",
            escape::html(&self.note)
        )
    }

    /// A `tabular` for `\input`. It needs the booktabs package.
    pub fn latex(&self, title: &str) -> String {
        let field = |(column, field): (usize, &String)| {
            if column < self.text_columns {
                escape::latex(field)
            } else {
                latex_numbers(field)
            }
        };
        let row = |row: &Vec<String>| {
            format!(
                "{} \\\\\n",
                row.iter()
                    .enumerate()
                    .map(field)
                    .collect::<Vec<_>>()
                    .join(" & ")
            )
        };
        // Headings break at their last space, which keeps the table within a page.
        let heading = |(column, name): (usize, &String)| match name
            .rsplit_once(' ')
            .filter(|_| column >= self.text_columns)
        {
            Some((top, bottom)) => {
                format!(
                    "\\shortstack[r]{{{}\\\\{}\\strut}}",
                    escape::latex(top),
                    escape::latex(bottom)
                )
            }
            None => escape::latex(name),
        };
        let header = self
            .header
            .iter()
            .enumerate()
            .map(heading)
            .collect::<Vec<_>>()
            .join(" & ");
        let columns =
            "l".repeat(self.text_columns) + &"r".repeat(self.header.len() - self.text_columns);
        let body: String = self.rows.iter().map(row).collect();
        let comments = format!(
            "% {}\n% {}\n% Needs \\usepackage{{booktabs}}.",
            escape::latex(title),
            escape::latex(&self.note)
        );
        format!(
            "{comments}\n\\begin{{tabular}}{{{columns}}}\n\\toprule\n{header} \
             \\\\\n\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n"
        )
    }
}

/// Sets numbers, bounds and intervals as mathematics.
fn latex_numbers(field: &str) -> String {
    if field.is_empty()
        || !field
            .chars()
            .all(|c| c.is_ascii_digit() || "inf.e->≤[], ".contains(c))
    {
        return escape::latex(field);
    }
    let number = |word: &str| match word.split_once('e') {
        Some((mantissa, rest)) => {
            let exponent = rest.trim_end_matches([',', ']']);
            format!(
                "{mantissa}\\times10^{{{exponent}}}{}",
                &rest[exponent.len()..]
            )
        }
        None => word.replace("inf", "\\infty"),
    };
    format!(
        "${}$",
        field
            .split(' ')
            .map(number)
            .collect::<Vec<_>>()
            .join("\\ ")
            .replace('>', "{>}")
            .replace('≤', "{\\leq}")
    )
}
