//! The `network:` section.

use asynag_algorithms::settings::{
    Choice, Count, Flag, Json, KeyDoc, Keys, Kind, ListOf, Node, Number, Problem, Read, Text,
    describe, json, read_kind,
};

use crate::input::network::{Format, Options};
use crate::input::{Cells, Part};
use crate::limits;

#[derive(Clone, Debug)]
pub struct Network {
    pub topology: Topology,
    /// False makes every link go both ways. For a file, true takes its edges as listed.
    pub directed: Option<bool>,
    /// How long its links stay as they are, and the chance that each is up.
    pub period: Option<f64>,
    pub up: Option<f64>,
}

#[derive(Clone, Debug)]
pub enum Topology {
    Log,
    Cycle,
    Star,
    Complete,
    Circulant {
        offsets: Vec<usize>,
    },
    Grid {
        rows: Option<usize>,
        columns: Option<usize>,
    },
    Random {
        degree: usize,
    },
    Switching {
        networks: Vec<Network>,
    },
    Listed {
        source: Source,
        options: Options,
        largest_component: bool,
    },
}

/// Where a network's links are written down.
#[derive(Clone, Debug)]
pub enum Source {
    File { path: String, part: Part },
    Inline(Cells),
}

fn listed(keys: &mut Keys, source: Source, options: Options) -> Topology {
    let (components, doc) = (
        [("whole", false), ("largest", true)],
        "`largest` keeps the largest strongly connected part.",
    );
    Topology::Listed {
        source,
        options,
        largest_component: keys.get("component", Choice(&components), "whole", doc),
    }
}

/// The rows under `name`, each of which has the length that `width` gives for their number.
fn inline(
    keys: &mut Keys,
    name: &'static str,
    doc: &'static str,
    width: fn(usize) -> usize,
) -> Source {
    let (rows, mut cells) = (
        keys.required(name, ListOf(ListOf(Text)), doc),
        Cells::default(),
    );
    if let Some(k) = rows.iter().position(|row| row.len() != width(rows.len())) {
        keys.reject(
            name,
            format!(
                "row {} has {} entries, not {}; correct it",
                k + 1,
                rows[k].len(),
                width(rows.len())
            ),
        );
    }
    (1..)
        .zip(rows)
        .for_each(|(number, row)| cells.push(number, row));
    Source::Inline(cells)
}

type Ask = fn(&mut Keys) -> Topology;

const KINDS: [(&str, &str, Ask); 11] = [
    (
        "log",
        "Player i sends to (i + 2^j) mod n for every 2^j < n.",
        |_| Topology::Log,
    ),
    ("cycle", "Player i sends to (i + 1) mod n.", |_| {
        Topology::Cycle
    }),
    ("star", "Player 0 is the hub, with links both ways.", |_| {
        Topology::Star
    }),
    ("complete", "Everyone sends to everyone.", |_| {
        Topology::Complete
    }),
    (
        "circulant",
        "Player i sends to (i + offset) mod n for every offset.",
        |keys| Topology::Circulant {
            offsets: keys.required(
                "offsets",
                ListOf(Count(1..=limits::PLAYERS)),
                "How far ahead the receivers are.",
            ),
        },
    ),
    (
        "grid",
        "A lattice filled row by row, with links both ways.",
        |keys| Topology::Grid {
            rows: keys.optional(
                "rows",
                Count(1..=limits::PLAYERS),
                "With `columns`, this sets the number of players.",
            ),
            columns: keys.optional(
                "columns",
                Count(1..=limits::PLAYERS),
                "Left out, the lattice is nearly square.",
            ),
        },
    ),
    (
        "random",
        "A seeded digraph: a random cycle through all players, plus random links.",
        |keys| Topology::Random {
            degree: keys.get(
                "degree",
                Count(1..=limits::PLAYERS),
                3,
                "The number of receivers of each player, at most n − 1.",
            ),
        },
    ),
    (
        "file",
        "A table of edges, a matrix, or a graph format such as GML. It sets the number of players.",
        |keys| {
            let paths = [
                keys.optional("path", Text, "The file, relative to the experiment."),
                keys.optional("file", Text, "The same as `path`."),
            ];
            if paths[0].is_some() == paths[1].is_some() {
                keys.reject("path", "give the file once, as `path` or as `file`");
            }
            let source = Source::File {
                path: paths.into_iter().flatten().collect(),
                part: Part::keys(keys),
            };
            let options = Options::file_keys(keys);
            listed(keys, source, options)
        },
    ),
    (
        "switching",
        "Several networks in turn. Only their union must be strongly connected.",
        |keys| {
            let networks = keys.required(
                "networks",
                ListOf(Phases),
                "The networks, each for one `period`.",
            );
            if networks.is_empty() {
                keys.reject("networks", "list at least one network");
            }
            Topology::Switching { networks }
        },
    ),
    (
        "edges",
        "Links written out. They set the number of players.",
        |keys| {
            let source = inline(keys, "edges", "A [sender, receiver] for each link.", |_| 2);
            listed(
                keys,
                source,
                Options {
                    format: Some(Format::Edges),
                    header: Some(false),
                    ..Options::default()
                },
            )
        },
    ),
    (
        "matrix",
        "A square matrix written out. It sets the number of players.",
        |keys| {
            let source = inline(
                keys,
                "matrix",
                "Its rows. Entries off the diagonal that are not 0 are links.",
                |rows| rows,
            );
            let options = Options {
                format: Some(Format::Matrix),
                header: Some(false),
                ..Options::matrix_keys(keys)
            };
            listed(keys, source, options)
        },
    ),
];

/// The kind of a network within a switching one.
struct Phases;

impl Kind for Phases {
    type Value = Network;

    fn read(&self, node: &Node) -> Read<Network> {
        let (network, resolved) = Network::read(node)?;
        if network.period.is_some() {
            return Err(Problem::at(
                &node.place,
                "a network within a switching one cannot change itself; give `up` and `period` to \
                 the outer one",
            ));
        }
        if let Topology::Listed {
            largest_component: true,
            ..
        } = network.topology
        {
            return Err(Problem::at(
                &node.place,
                "need not be connected within a switching network; remove `component`",
            ));
        }
        Ok((network, resolved))
    }

    fn schema(&self) -> Json {
        json!({"title": "network", "type": ["string", "object"]})
    }
}

impl Network {
    fn keys(ask: Ask, keys: &mut Keys) -> Self {
        let network = Self {
            topology: ask(keys),
            directed: keys.optional("directed", Flag, "False makes every link go both ways."),
            up: keys.optional(
                "up",
                Number::Positive,
                "The chance that a link exists, drawn anew in each `period`.",
            ),
            period: keys.optional(
                "period",
                Number::Duration,
                "How long a changing network stays as it is: a time, or a number of rounds.",
            ),
        };
        match (
            network.up.is_some() || matches!(network.topology, Topology::Switching { .. }),
            network.period,
        ) {
            (true, None) => {
                keys.reject("period", "missing; say how long the links stay as they are")
            }
            (false, Some(_)) => keys.reject(
                "period",
                "applies only with `up`, or to `kind: switching`; add one, or remove it",
            ),
            _ if network.up > Some(1.0) => {
                keys.reject("up", "is a chance, so it must be at most 1")
            }
            _ => {}
        }
        network
    }

    /// Whether its links are all written down, so that it sets the number of players.
    pub fn is_listed(&self) -> bool {
        match &self.topology {
            Topology::Switching { networks } => networks.iter().all(Self::is_listed),
            topology => matches!(topology, Topology::Listed { .. }),
        }
    }

    pub fn read(node: &Node) -> Read<Self> {
        let implied = [
            ("file", "file"),
            ("path", "file"),
            ("edges", "edges"),
            ("matrix", "matrix"),
            ("networks", "switching"),
        ];
        let node = match implied
            .iter()
            .find(|(key, _)| node.get(key).is_some() && node.get("kind").is_none())
        {
            Some((_, kind)) => &node.with("kind", Node::scalar(*kind, &node.place), &node.place),
            None => node,
        };
        read_kind(node, &KINDS.map(|(name, _, ask)| (name, ask)), Self::keys)
    }

    /// Each kind's name, summary and keys.
    pub fn kinds() -> impl Iterator<Item = (&'static str, &'static str, Vec<KeyDoc>)> {
        KINDS
            .into_iter()
            .map(|(name, summary, ask)| (name, summary, describe(|keys| Self::keys(ask, keys))))
    }
}
