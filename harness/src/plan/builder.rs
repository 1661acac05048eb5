//! From one cell's document to its setup.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use asynag_algorithms::driver::Algorithm;
use asynag_algorithms::equilibrium::{self, Equilibrium};

use asynag_algorithms::settings::{Count, Entry, Json, Keys, Kind, Node, Problem, same_name};
use asynag_algorithms::{Instance, Registry};

use super::networks::{BuiltNetwork, Networks};
use super::timing::{changes, check_timing, place_of};
use super::{Probe, Reference, Setup, network, suitability};
use crate::input::Files;
use crate::limits;
use crate::panics::isolate;
use crate::spec::{Experiment, Inapplicable, Network, Settings, Topology};

pub enum Built {
    Ready(Arc<Setup>),
    /// The variant does not suit the game or the network.
    Inapplicable(Problem),
}

/// A variant with its settings, and their resolved form.
type Configured = (Arc<dyn Algorithm>, Json);

#[derive(Clone)]
struct DrawnGame {
    instance: Arc<Instance>,
    resolved: Json,
    equilibrium: Option<Arc<Equilibrium>>,
}

/// Builds setups, and draws, solves and reads whatever they share only once.
pub struct Builder<'a> {
    registry: &'a Registry,
    files: Files,
    pub warnings: Vec<String>,
    games: HashMap<blake3::Hash, DrawnGame>,
    networks: Networks,
}

fn hash(text: String) -> blake3::Hash {
    blake3::hash(text.as_bytes())
}

impl<'a> Builder<'a> {
    pub fn new(registry: &'a Registry, files: Files) -> Self {
        Self {
            registry,
            files,
            warnings: Vec::new(),
            games: HashMap::new(),
            networks: Networks::default(),
        }
    }

    pub fn finish(mut self) -> (Files, Vec<String>) {
        self.warnings.extend(self.networks.misordered(&self.files));
        (self.files, self.warnings)
    }

    /// The setup, and its resolved settings.
    pub fn build(
        &mut self,
        document: &Node,
        experiment: &Experiment,
    ) -> Result<(Built, Json), Problem> {
        let (settings, mut resolved) = Keys::read(&document.without("tune"), Settings::keys)?;
        // There are no more samples than rounds.
        resolved["samples"] = settings.samples.into();
        let within = |key: &'static str| {
            move |problem: Problem| problem.or_at(&place_of(document, &[key])).under(key)
        };
        let (algorithm, lacking);
        ((algorithm, resolved["algorithm"]), lacking) = self
            .algorithm(&settings.algorithm)
            .map_err(within("algorithm"))?;
        let network;
        (network, resolved["network"]) =
            Network::read(&settings.network).map_err(within("network"))?;

        let size = self
            .network_size(&network, &settings)
            .map_err(within("network"))?;
        let game_key = hash(format!(
            "{} {size:?} {}",
            settings.seed,
            settings.game.to_json()
        ));
        let game = self
            .game(game_key, &settings, size)
            .map_err(within("game"))?;
        let BuiltNetwork {
            graph,
            phases,
            digest: links,
            names,
        } = self
            .network(&network, game.instance.game().players(), settings.seed)
            .map_err(within("network"))?;
        resolved["game"] = game.resolved;
        if !names.is_empty() {
            resolved["network"]["links"] = links.clone().into();
        }
        check_timing(&settings, graph.players(), document)?;
        let about = algorithm.about();
        let changes =
            changes(&network, &phases, &about, &settings.timing).map_err(within("network"))?;
        let obstacle = || {
            suitability::obstacle(
                &about,
                &game.instance,
                (&graph, changes.as_deref()),
                &settings.timing,
                self.registry,
            )
        };
        let unsuited = lacking.or_else(|| obstacle().map(Problem::new));
        if let Some(problem) = unsuited.filter(|_| experiment.inapplicable != Inapplicable::Keep) {
            return Ok((Built::Inapplicable(within("algorithm")(problem)), resolved));
        }
        let equilibrium = match game.equilibrium {
            Some(equilibrium) => equilibrium,
            None if experiment.uncertified => Arc::new(equilibrium::uncertified(&game.instance)),
            None => {
                let solved = isolate(|| equilibrium::solve(&game.instance)).map_err(|panic| {
                    Problem::new(format!("its code failed in the solver: {panic}"))
                });
                Arc::new(solved.flatten().map_err(within("game"))?)
            }
        };
        self.games
            .entry(game_key)
            .and_modify(|game| game.equilibrium = Some(equilibrium.clone()));

        let Settings {
            seed,
            runs,
            timing,
            stop,
            target,
            samples,
            ..
        } = settings;

        let probes: Vec<Probe> = experiment
            .named_quantities()
            .iter()
            .map(|name| Probe::named(name, &*algorithm))
            .collect();
        let plug_ins: Vec<_> = self
            .registry
            .plug_ins
            .iter()
            .filter(|one| resolved[one.section]["kind"] == one.name)
            .cloned()
            .collect();
        let instance = game.instance;
        let reference = match about.averaging {
            false => Reference::Equilibrium(equilibrium.clone()),
            true if experiment.uncertified => Reference::MeanOfStart,
            true => Reference::for_averaging(&instance, seed),
        };
        let setup = Setup {
            give_up: None,
            plug_ins,
            seed,
            probes,
            names,
            runs,
            reference,
            instance,
            equilibrium,
            graph,
            changes,
            timing,
            algorithm,
            stop,
            target,
            samples,
            links_digest: links,
            keys: Default::default(),
            resolved: resolved.to_string(),
        }
        .with_own_keys();
        Ok((Built::Ready(Arc::new(setup)), resolved))
    }

    /// Reads the variant without the keys that only other variants have. The first of those is why
    /// it does not apply.
    fn algorithm(&self, node: &Node) -> Result<(Configured, Option<Problem>), Problem> {
        let problem = match self.registry.read_algorithm(node) {
            Ok(algorithm) => return Ok((algorithm, None)),
            Err(problem) => problem,
        };
        let kind = node.get("kind").map_or(Node::default(), |kind| {
            Node::default().with("kind", kind.clone(), &kind.place)
        });
        let Ok((bare, _)) = self.registry.read_algorithm(&kind) else {
            return Err(problem);
        };
        let (name, variants) = (
            bare.about().name,
            self.registry.variants().collect::<Vec<_>>(),
        );
        let is_foreign = |entry: &&Entry| {
            let mut owners = variants
                .iter()
                .filter(|(_, keys)| keys.iter().any(|key| same_name(key.name, &entry.key)))
                .peekable();
            owners.peek().is_some() && owners.all(|(about, _)| about.name != name)
        };
        let foreign: Vec<&Entry> = node
            .entries()
            .unwrap_or_default()
            .iter()
            .filter(is_foreign)
            .collect();
        let Some(Entry { key, place, .. }) = foreign.first() else {
            return Err(problem);
        };
        let rest = self.registry.read_algorithm(
            &foreign
                .iter()
                .fold(node.clone(), |rest, entry| rest.without(&entry.key)),
        )?;
        let remedy = "list each variant with its own keys under `grid.algorithm`, or leave such \
                      cells out with `inapplicable: skip`";
        Ok((
            rest,
            Some(
                Problem::at(
                    place,
                    format!("unknown key: `{name}` has no `{key}`. Remove it, {remedy}"),
                )
                .under(key),
            ),
        ))
    }

    /// The number of players, if the network sets it. Refuses too many links before a large game is
    /// drawn.
    fn network_size(
        &mut self,
        network: &Network,
        settings: &Settings,
    ) -> Result<Option<usize>, Problem> {
        let size = match network.topology {
            _ if network.is_listed() => {
                return Ok(Some(self.network(network, 0, 0)?.graph.players()));
            }
            Topology::Switching { ref networks } => {
                let generated = networks.iter().filter(|one| !one.is_listed());
                let sizes: Vec<_> = generated
                    .map(|one| self.network_size(one, settings))
                    .collect::<Result<_, _>>()?;
                let sizes: BTreeSet<usize> = sizes.into_iter().flatten().collect();
                if sizes.len() > 1 {
                    return Err(Problem::new(format!(
                        "they have different numbers of players, {sizes:?}; make those equal"
                    ))
                    .under("networks"));
                }
                if sizes.is_empty()
                    && networks.iter().any(Network::is_listed)
                    && settings.game.get("players").is_none()
                {
                    return Err(Problem::new(
                        "some are listed and some generated, so the number of players is in \
                         doubt; set game.players",
                    )
                    .under("networks"));
                }
                return Ok(sizes.first().copied());
            }
            Topology::Grid {
                rows: Some(rows),
                columns: Some(columns),
            } if rows * columns > limits::PLAYERS => {
                return Err(Problem::new(format!(
                    "rows × columns is over the limit of {} players; lower one",
                    limits::PLAYERS
                )));
            }
            Topology::Grid {
                rows: Some(rows),
                columns: Some(columns),
            } => Some(rows * columns),
            _ => None,
        };
        let written = settings
            .game
            .get("players")
            .and_then(|players| Count(1..=limits::PLAYERS).read(players).ok());
        size.or(written.map(|(players, _)| players))
            .map_or(Ok(()), |players| network::check_size(network, players))?;
        Ok(size)
    }

    fn game(
        &mut self,
        key: blake3::Hash,
        settings: &Settings,
        size: Option<usize>,
    ) -> Result<DrawnGame, Problem> {
        if !self.games.contains_key(&key) {
            let node = self.files.load_tables(&settings.game, 0)?;
            let (instance, resolved) = self.registry.read_game(&node, settings.seed, size)?;
            for warning in instance
                .warnings()
                .iter()
                .map(|warning| format!("{}: {warning}", settings.game.place))
            {
                if !self.warnings.contains(&warning) {
                    self.warnings.push(warning);
                }
            }
            self.games.insert(
                key,
                DrawnGame {
                    instance: Arc::new(instance),
                    resolved,
                    equilibrium: None,
                },
            );
        }
        Ok(self.games[&key].clone())
    }

    fn network(
        &mut self,
        network: &Network,
        players: usize,
        seed: u64,
    ) -> Result<BuiltNetwork, Problem> {
        self.networks
            .get(network, players, seed, &mut self.files, &mut self.warnings)
    }
}
