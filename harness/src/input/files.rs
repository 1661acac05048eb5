//! The data files that an experiment names. Each is read once, and kept to be stored with the
//! results.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use asynag_algorithms::settings::{
    Entry, FileTable, Keys, Node, Place, Problem, Text, Value, same_name,
};

use super::container::{self, Content, Part};
use super::network::{self, EdgeList, Options};
use super::table::{self, DecimalMark, Known, Purpose};
use super::{Fault, on_disk, parameter, read_bytes};
use crate::limits;

#[derive(Clone, Default)]
pub struct Files {
    folder: PathBuf,
    /// Where a results folder keeps its copy of each path.
    copies: BTreeMap<String, String>,
    /// Whether a path that has no copy is refused.
    reads_only_copies: bool,
    contents: BTreeMap<String, Vec<u8>>,
    /// How each file was read: a line for each, with a line under it for what was skipped.
    pub understood: Vec<String>,
    /// Doubts about files of parameters.
    pub warnings: Vec<String>,
    /// The names of the rows and of the columns in files of parameters.
    pub labels: BTreeSet<FileLabels>,
}

/// The names along one side of a file's table.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileLabels {
    pub path: String,
    /// `rows` or `columns`.
    pub side: &'static str,
    pub labels: Vec<String>,
}

impl Files {
    /// Paths are relative to the folder of `experiment`.
    pub fn beside(experiment: &Path) -> Self {
        Self {
            folder: experiment.parent().unwrap_or(experiment).into(),
            ..Self::default()
        }
    }

    /// These paths have these contents. Others are relative to the working folder.
    pub fn in_memory(contents: BTreeMap<String, Vec<u8>>) -> Self {
        Self {
            contents,
            ..Self::default()
        }
    }

    /// Paths stand for their `copies` in `folder`, and nothing else is read.
    pub fn stored(folder: PathBuf, copies: BTreeMap<String, String>) -> Self {
        Self {
            folder,
            copies,
            reads_only_copies: true,
            ..Self::default()
        }
    }

    /// The same files, but the paths that have `copies` stand for those.
    pub fn with_copies(mut self, copies: &BTreeMap<String, String>) -> Self {
        self.copies.extend(copies.clone());
        self
    }

    /// A path that was written on Windows works anywhere, and `~` is the home folder.
    fn path_of(&self, written: &str) -> PathBuf {
        let path = self.copies.get(written).map_or(written, String::as_str);
        let path = path.replace('\\', "/");
        on_disk(&match (path.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(path),
        })
    }

    /// Where a file that was read lies.
    pub fn whole_path(&self, written: &str) -> Option<String> {
        self.contents.get(written)?;
        self.path_of(written)
            .canonicalize()
            .ok()?
            .to_str()
            .map(String::from)
    }

    /// Every file read so far, by its path as written.
    pub fn contents(&self) -> &BTreeMap<String, Vec<u8>> {
        &self.contents
    }

    /// What `read` makes of a file, and words for the part of the file that it came from.
    fn read<T>(
        &mut self,
        written: &str,
        part: &Part,
        read: impl FnOnce(Content) -> Result<T, Fault>,
    ) -> Result<(T, String), Problem> {
        if self.reads_only_copies && !self.copies.contains_key(written) {
            return Err(Problem::new(format!(
                "the results hold no copy of {written}"
            )));
        }
        let path = self.path_of(written);
        if !self.contents.contains_key(written) {
            self.contents
                .insert(written.into(), read_bytes(&path, limits::DATA_BYTES)?);
        }
        container::open(&self.contents[written], part)
            .and_then(|(content, part)| Ok((read(content)?, part)))
            .map_err(|Fault { line, message }| {
                Problem::at(&Place::new(path.display().to_string(), line), message)
            })
    }

    pub fn network(
        &mut self,
        written: &str,
        part: &Part,
        options: &Options,
    ) -> Result<EdgeList, Problem> {
        let (mut list, part) = self.read(written, part, |content| {
            network::read(content, written, options)
        })?;
        list.understood += &part;
        Ok(list)
    }

    /// Records how a file was read, once.
    pub fn note(&mut self, mut line: String, skipped: &[String]) {
        for words in skipped {
            line += &format!("\n  {words}");
        }
        if !self.understood.contains(&line) {
            self.understood.push(line);
        }
    }

    /// A `game:` section with its files loaded. A table's network is left to the reader of networks,
    /// and a table may be an array of more than two dimensions.
    pub fn load_game(&mut self, section: &Node) -> Result<Node, Problem> {
        let Some((tables, entries)) = section
            .get("tables")
            .and_then(|tables| Some((tables, tables.entries()?)))
            .filter(|_| is_formula(section))
        else {
            return self.load_tables(section, 0);
        };
        let mut loaded = Vec::new();
        for entry in entries {
            let node = self
                .load_named_table(&entry.node)
                .map_err(|problem| problem.under(&entry.key).under("tables"))?;
            loaded.push(Entry {
                node,
                ..entry.clone()
            });
        }
        let rest = self.load_tables(&section.without("tables"), 0)?;
        Ok(rest.with("tables", Node::map(loaded, &tables.place), &tables.place))
    }

    fn load_named_table(&mut self, node: &Node) -> Result<Node, Problem> {
        if node.get("network").is_some() {
            return Ok(node.clone());
        }
        if node.get("file").is_some() {
            let (TableRequest { path, part, .. }, _) = Keys::read(node, TableRequest::read)?;
            let (content, part) = self
                .read(&path, &part, Ok)
                .map_err(|problem| problem.or_at(&node.place))?;
            if let Content::Array(array) = content {
                self.note(format!("{path}: an array of {}{part}", array.size()), &[]);
                return Ok(array.to_node(&node.place));
            }
        }
        self.load_tables(node, 1)
    }

    /// A `network:` section with the file of its weights loaded.
    pub fn load_weights(&mut self, section: &Node) -> Result<Node, Problem> {
        let Some(weights) = section.get("weights") else {
            return Ok(section.clone());
        };
        let loaded = self
            .load_tables(weights, 1)
            .map_err(|problem| problem.under("weights"))?;
        Ok(section.with("weights", loaded, &weights.place))
    }

    /// Replaces each `{file: path}` under `node` by the numbers in that file. `depth` is 0 for a
    /// section itself, whose own key `file` means something else.
    pub fn load_tables(&mut self, node: &Node, depth: usize) -> Result<Node, Problem> {
        if depth > 0 && node.get("file").is_some() {
            return self
                .table(node)
                .map_err(|problem| problem.or_at(&node.place));
        }
        match &node.value {
            Value::Map(entries) => {
                let load = |entry: &Entry| match self.load_tables(&entry.node, depth + 1) {
                    Ok(node) => Ok(Entry {
                        node,
                        ..entry.clone()
                    }),
                    Err(problem) => Err(problem.under(&entry.key)),
                };
                Ok(Node::map(
                    entries.iter().map(load).collect::<Result<_, _>>()?,
                    &node.place,
                ))
            }
            Value::List(items) if items.iter().any(|item| item.entries().is_some()) => {
                let items = items.iter().map(|item| self.load_tables(item, depth + 1));
                Ok(Node::list(items.collect::<Result<_, _>>()?, &node.place))
            }
            _ => Ok(node.clone()),
        }
    }

    /// The numbers that a `{file: …}` names.
    fn table(&mut self, node: &Node) -> Result<Node, Problem> {
        let (request, _) = Keys::read(node, TableRequest::read)?;
        let TableRequest {
            path,
            options,
            part,
        } = request;
        let (numbers, part) = self.read(&path, &part, |content| numbers_in(content, &options))?;
        let parameter::Numbers {
            rows,
            names,
            headings,
            understood,
            account,
        } = numbers;
        self.note(format!("{path}: {understood}{part}"), &account.skipped());
        for warning in account.warnings {
            let warning = format!("{path}: {warning}");
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        for (side, labels) in [("rows", names), ("columns", headings)] {
            let path = path.clone();
            self.labels.insert(FileLabels { path, side, labels });
        }
        let table = FileTable {
            path,
            digest: digest_of(&rows),
            rows,
        };
        Ok(Node {
            value: Value::File(Arc::new(table)),
            place: node.place.clone(),
        })
    }
}

fn is_formula(game: &Node) -> bool {
    game.get("kind")
        .and_then(Node::text)
        .is_some_and(|kind| same_name(kind.trim(), "formula"))
}

pub(super) fn numbers_in(
    content: Content,
    options: &parameter::Options,
) -> Result<parameter::Numbers, Fault> {
    let table = match content {
        Content::Text(text) => {
            let known = Known {
                purpose: Purpose::Parameter,
                has_comments: options.lines.has_comments(),
                has_decimal_commas: options.decimal == Some(DecimalMark::Comma),
            };
            table::split(&text, known)?
        }
        Content::Table(table) => table,
        Content::Sparse(sparse) => sparse.to_table()?,
        Content::Array(array) => return Err(array.too_deep()),
    };
    parameter::read(&table, options)
}

/// The keys of a `{file: …}` that gives numbers.
struct TableRequest {
    path: String,
    options: parameter::Options,
    part: Part,
}

impl TableRequest {
    fn read(keys: &mut Keys) -> Self {
        Self {
            path: keys.required("file", Text, "A table of numbers."),
            options: parameter::Options::keys(keys),
            part: Part::keys(keys),
        }
    }
}

/// A digest of the numbers and their shape. It does not change if the file is saved in another
/// format.
fn digest_of(rows: &[Vec<f64>]) -> String {
    let mut digest = blake3::Hasher::new();
    digest.update(&(rows.len() as u64).to_le_bytes());
    for value in rows.iter().flatten() {
        digest.update(&value.to_le_bytes());
    }
    digest.finalize().to_hex()[..32].into()
}
