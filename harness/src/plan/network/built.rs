//! Builds or reads each network of a plan once.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Problem;
use asynag_algorithms::settings::labelled::has_node_out_of_place;

use super::given_weights::GivenWeights;
use super::listed::Connected;
use super::{generated, given_weights, listed, switching};
use crate::input::network::{self as reader, EdgeList, Options};
use crate::input::{FileLabels, Files, counted};
use crate::spec::{Network, Source, Topology, WeightRule};

#[derive(Clone)]
pub struct BuiltNetwork {
    pub graph: Arc<Graph>,
    /// Those that take turns, if it is switching. `graph` is their union.
    pub phases: Arc<[Graph]>,
    /// A digest of its links.
    pub digest: String,
    /// Each player's name where it was listed; empty for a network that is generated.
    pub names: Arc<[String]>,
    /// The first few nodes as the source lists them, if the players have another order.
    pub listed_order: Option<String>,
    /// Those of its file, under `weights: given`.
    pub given_weights: Option<Arc<GivenWeights>>,
}

impl BuiltNetwork {
    fn new(graph: Graph, names: Vec<String>, phases: Vec<Graph>) -> Self {
        let all = std::iter::once(&graph).chain(&phases);
        Self {
            digest: all.map(generated::digest).collect(),
            graph: Arc::new(graph),
            phases: phases.into(),
            names: names.into(),
            listed_order: None,
            given_weights: None,
        }
    }
}

/// The networks that were built so far, by all that each depends on.
#[derive(Default)]
pub struct Networks(HashMap<String, BuiltNetwork>);

impl Networks {
    /// A listed network ignores `players` and `seed`.
    pub fn get(
        &mut self,
        network: &Network,
        players: usize,
        seed: u64,
        files: &mut Files,
        warnings: &mut Vec<String>,
    ) -> Result<BuiltNetwork, Problem> {
        let key = match network.topology {
            _ if network.is_listed() => format!("{network:?}"),
            Topology::Random { .. } | Topology::Switching { .. } => {
                format!("{network:?} {players} {seed}")
            }
            _ => format!("{network:?} {players}"),
        };
        if let Some(built) = self.0.get(&key) {
            return Ok(built.clone());
        }
        let mut reader = Reader { files, warnings };
        let built = match &network.topology {
            Topology::Listed {
                source,
                options,
                largest_component,
            } => reader.listed(source, &options_of(network, options), *largest_component)?,
            Topology::Switching { networks } => {
                let players = (!network.is_listed()).then_some(players);
                reader.switching(networks, network.directed, players, seed)?
            }
            _ => BuiltNetwork::new(
                generated::generate(network, players, seed, None)?,
                Vec::new(),
                Vec::new(),
            ),
        };
        self.0.insert(key, built.clone());
        Ok(built)
    }

    /// A warning for each side of a file that bears the players' names, but in another order than a
    /// network's. A file's numbers go to the players by position, so that is hardly meant.
    pub fn misordered(&self, files: &Files) -> BTreeSet<String> {
        let mut warnings = BTreeSet::new();
        for FileLabels { path, side, labels } in &files.labels {
            let differs = |built: &BuiltNetwork| {
                has_node_out_of_place(labels, &built.names, built.graph.players())
            };
            if self.0.values().any(differs) {
                warnings.insert(format!(
                    "{path}: its {side} name the network's nodes in another order, but are used \
                     as they stand; sort them as players.csv does"
                ));
            }
        }
        warnings
    }
}

/// How to read the source of a `network`, given the keys that it has for that.
pub(super) fn options_of(network: &Network, own: &Options) -> Options {
    Options {
        directed: network.directed,
        uses_weights: matches!(network.weights, Some(WeightRule::Given)),
        ..own.clone()
    }
}

/// The strongly connected network of a list. An error says how the list was read from its `source`.
pub(super) fn connect(
    source: &Source,
    list: &EdgeList,
    options: &Options,
    largest_component: bool,
) -> Result<Connected, Problem> {
    listed::build(list, options.directed, Some(largest_component)).map_err(|problem| {
        problem.noting(format!("in {}, read {}", name_of(source), list.understood))
    })
}

/// What to call a source of edges.
fn name_of(source: &Source) -> &str {
    match source {
        Source::File { path, .. } => path,
        Source::Inline(_) => "the network as written",
    }
}

/// Reads listed networks, and tells the user what was understood and what was ignored.
pub(super) struct Reader<'a> {
    pub files: &'a mut Files,
    pub warnings: &'a mut Vec<String>,
}

impl Reader<'_> {
    pub fn edges(&mut self, source: &Source, options: &Options) -> Result<EdgeList, Problem> {
        let mut list = self.read(source, options)?;
        list.uses_weights = options.uses_weights;
        if let Some(names) = &options.names {
            list.rename(names)
                .map_err(|why| Problem::new(why).under("names"))?;
        }
        Ok(list)
    }

    fn read(&mut self, source: &Source, options: &Options) -> Result<EdgeList, Problem> {
        match source {
            Source::File { path, part } => self.files.network(path, part, options),
            Source::Inline(cells) => {
                reader::from_table(cells, options).map_err(|fault| match fault.line {
                    0 => Problem::new(fault.message),
                    row => Problem::new(format!("row {row}: {}", fault.message)),
                })
            }
        }
    }

    pub fn report(&mut self, source: &Source, list: &EdgeList, ignored: &[String], size: &str) {
        let name = name_of(source);
        self.warnings
            .extend(ignored.iter().map(|note| format!("{name}: {note}")));
        if matches!(source, Source::File { .. }) {
            self.files.note(
                format!("{name}: {size}, {}", list.understood),
                &list.account.skipped(),
            );
        }
    }

    fn listed(
        &mut self,
        source: &Source,
        options: &Options,
        largest_component: bool,
    ) -> Result<BuiltNetwork, Problem> {
        let list = self.edges(source, options)?;
        let connected = connect(source, &list, options, largest_component)?;
        let given_weights = options
            .uses_weights
            .then(|| given_weights::read(&list, options.directed, &connected))
            .transpose()?;
        let Connected {
            graph,
            names,
            notes,
            ..
        } = connected;
        let players = counted(graph.players(), "player");
        let links = counted(graph.links(), "link");
        self.report(source, &list, &notes, &format!("{players}, {links}"));
        Ok(BuiltNetwork {
            listed_order: list.listed_order,
            given_weights: given_weights.map(Arc::new),
            ..BuiltNetwork::new(graph, names, Vec::new())
        })
    }

    /// The edges of one network within a switching one, if it is listed.
    fn edges_of_phase(&mut self, network: &Network) -> Result<Option<EdgeList>, Problem> {
        let Topology::Listed {
            source, options, ..
        } = &network.topology
        else {
            return Ok(None);
        };
        let options = Options {
            directed: network.directed,
            ..options.clone()
        };
        let list = self.edges(source, &options)?;
        let nodes = counted(list.names.len(), "node");
        let ignored = listed::ignored(&list, network.directed);
        self.report(source, &list, &ignored, &nodes);
        Ok(Some(list))
    }

    /// `players` is `None` if all networks are listed, and so set that number themselves.
    fn switching(
        &mut self,
        networks: &[Network],
        directed: Option<bool>,
        players: Option<usize>,
        seed: u64,
    ) -> Result<BuiltNetwork, Problem> {
        let networks: Vec<Network> = networks
            .iter()
            .map(|one| Network {
                directed: one.directed.or(directed),
                ..one.clone()
            })
            .collect();
        let mut lists = Vec::new();
        for (phase, network) in networks.iter().enumerate() {
            lists.push(self.edges_of_phase(network).map_err(in_phase(phase))?);
        }
        let listed: Vec<&EdgeList> = lists.iter().flatten().collect();
        let names = switching::names(&listed, players)?;

        let mut phases = Vec::new();
        for (phase, network) in networks.iter().enumerate() {
            phases.push(match &lists[phase] {
                Some(list) => switching::renumbered(list, network.directed, &names),
                None => generated::generate(network, names.len(), seed, Some(phase as u64))
                    .map_err(in_phase(phase))?,
            });
        }
        let union = switching::union(&phases, names)?;
        let names = if listed.is_empty() {
            Vec::new()
        } else {
            union.names
        };
        Ok(BuiltNetwork {
            listed_order: listed.first().and_then(|first| first.listed_order.clone()),
            ..BuiltNetwork::new(union.graph, names, phases)
        })
    }
}

/// For `map_err`: says in which of a switching network's networks a problem is.
fn in_phase(phase: usize) -> impl Fn(Problem) -> Problem {
    move |problem| problem.under(&format!("networks[{phase}]"))
}
