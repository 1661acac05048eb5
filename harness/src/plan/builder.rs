//! From one cell's document to its setup.
//!
//! Each section is read, the game is drawn and the network is built. Then the parts are checked
//! against each other. Only if they fit is the game solved, which is the slow step.

use std::collections::HashMap;
use std::sync::Arc;

use asynag_algorithms::driver::{Algorithm, Changes, PlugIn};
use asynag_algorithms::equilibrium::Equilibrium;
use asynag_algorithms::settings::{Json, Keys, Node, Problem};
use asynag_algorithms::{Instance, Registry};

use super::identity::SetupKeys;
use super::networks::{BuiltNetwork, Networks};
use super::timing::{changes, check_timing, place_of};
use super::{Probe, Reference, Setup, network_size, suitability, variant};
use crate::input::Files;
use crate::spec::Solver;

use crate::spec::{Experiment, Inapplicable, Network, Settings};

/// What a cell's document gives.
pub struct Built {
    /// The setup, or why the variant does not suit the game or the network.
    pub setup: Result<Arc<Setup>, Problem>,
    /// Every setting, defaults included.
    pub resolved: Json,
}

/// Builds setups. Whatever several of them share is drawn, solved or read only once.
pub struct Builder<'a> {
    registry: &'a Registry,
    files: Files,
    pub warnings: Vec<String>,
    games: HashMap<GameKey, DrawnGame>,
    equilibria: HashMap<GameKey, Arc<Equilibrium>>,
    networks: Networks,
}

/// A digest of a `game:` section as written, with the seed and any number of players that the
/// network sets.
type GameKey = blake3::Hash;

#[derive(Clone)]
struct DrawnGame {
    key: GameKey,
    instance: Arc<Instance>,
    resolved: Json,
}

/// A cell's sections, each of which is valid.
struct Parts {
    settings: Settings,
    resolved: Json,
    algorithm: Arc<dyn Algorithm>,
    game: DrawnGame,
    network: BuiltNetwork,
    changes: Option<Arc<Changes>>,
    /// Why the variant does not suit the rest, if it does not.
    unsuited: Option<Problem>,
}

/// For `map_err`: says which section of the document a problem is in.
fn within(document: &Node, section: &'static str) -> impl Fn(Problem) -> Problem {
    move |problem| {
        problem
            .or_at(&place_of(document, &[section]))
            .under(section)
    }
}

impl<'a> Builder<'a> {
    pub fn new(registry: &'a Registry, files: Files) -> Self {
        Self {
            registry,
            files,
            warnings: Vec::new(),
            games: HashMap::new(),
            equilibria: HashMap::new(),
            networks: Networks::default(),
        }
    }

    /// The files that were read, and all warnings.
    pub fn finish(mut self) -> (Files, Vec<String>) {
        self.warnings.extend(self.networks.misordered(&self.files));
        (self.files, self.warnings)
    }

    pub fn build(&mut self, document: &Node, experiment: &Experiment) -> Result<Built, Problem> {
        let mut parts = self.read(document)?;
        if experiment.inapplicable != Inapplicable::Keep
            && let Some(problem) = parts.unsuited.take()
        {
            return Ok(Built {
                setup: Err(within(document, "algorithm")(problem)),
                resolved: parts.resolved,
            });
        }
        let equilibrium = self
            .equilibrium(&parts.game, experiment)
            .map_err(within(document, "game"))?;
        Ok(self.assemble(parts, equilibrium, experiment))
    }

    fn read(&mut self, document: &Node) -> Result<Parts, Problem> {
        let (settings, mut resolved) = Keys::read(&document.without("tune"), Settings::keys)?;
        // This is lower than what was written if there are fewer rounds than samples.
        resolved["samples"] = settings.samples.into();

        let variant = variant::read(self.registry, &settings.algorithm)
            .map_err(within(document, "algorithm"))?;
        resolved["algorithm"] = variant.resolved;

        // The network may set the number of players, or else the game sets the network's size.
        let in_network = within(document, "network");
        let (written_network, resolved_network) =
            Network::read(&settings.network).map_err(&in_network)?;
        resolved["network"] = resolved_network;
        let size = self
            .network_size(&written_network, &settings)
            .map_err(&in_network)?;
        let game = self
            .game(&settings, size)
            .map_err(within(document, "game"))?;
        resolved["game"] = game.resolved.clone();
        let players = game.instance.game().players();
        let network = self
            .network(&written_network, players, settings.seed)
            .map_err(&in_network)?;
        if !network.names.is_empty() {
            resolved["network"]["links"] = network.digest.clone().into();
        }

        check_timing(&settings, network.graph.players(), document)?;
        let about = variant.algorithm.about();
        let changes = changes(&written_network, &network.phases, &about, &settings.timing)
            .map_err(&in_network)?;
        let unsuited = variant.foreign_key.or_else(|| {
            let around = suitability::Surroundings {
                instance: &game.instance,
                graph: &network.graph,
                changes: changes.as_deref(),
                timing: &settings.timing,
            };
            suitability::obstacle(&about, &around, self.registry)
        });
        Ok(Parts {
            settings,
            resolved,
            algorithm: variant.algorithm,
            game,
            network,
            changes,
            unsuited,
        })
    }

    fn assemble(
        &self,
        parts: Parts,
        equilibrium: Arc<Equilibrium>,
        experiment: &Experiment,
    ) -> Built {
        let Parts {
            settings,
            resolved,
            algorithm,
            game,
            network,
            changes,
            ..
        } = parts;
        let reference = match algorithm.about().averaging {
            false if equilibrium.exists() => Reference::Equilibrium(equilibrium.clone()),
            false => Reference::NoPoint,
            true if experiment.solver == Solver::Uncertified => Reference::MeanOfStart,
            true => Reference::for_averaging(&game.instance, settings.seed),
        };
        let quantities = experiment.named_quantities();
        let probes = quantities
            .iter()
            .map(|name| Probe::named(name, &*algorithm))
            .collect();
        let setup = Setup {
            seed: settings.seed,
            runs: settings.runs,
            instance: game.instance,
            equilibrium,
            reference,
            graph: network.graph,
            links_digest: network.digest,
            changes,
            names: network.names,
            timing: settings.timing,
            algorithm,
            plug_ins: self.plug_ins_named_in(&resolved),
            stop: settings.stop,
            target: settings.target,
            give_up: None,
            samples: settings.samples,
            probes,
            keys: SetupKeys::default(),
            resolved: resolved.to_string(),
        };
        Built {
            setup: Ok(Arc::new(setup.with_own_keys())),
            resolved,
        }
    }

    fn plug_ins_named_in(&self, resolved: &Json) -> Vec<Arc<PlugIn>> {
        let all = self.registry.plug_ins.iter();
        all.filter(|one| resolved[one.section]["kind"] == one.name)
            .cloned()
            .collect()
    }

    /// The number of players, if the network sets it.
    fn network_size(
        &mut self,
        network: &Network,
        settings: &Settings,
    ) -> Result<Option<usize>, Problem> {
        if network.is_listed() {
            return Ok(Some(self.network(network, 0, 0)?.graph.players()));
        }
        network_size::of_generated(network, &settings.game)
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

    fn game(&mut self, settings: &Settings, size: Option<usize>) -> Result<DrawnGame, Problem> {
        let written = format!("{} {size:?} {}", settings.seed, settings.game.to_json());
        let key = blake3::hash(written.as_bytes());
        if let Some(game) = self.games.get(&key) {
            return Ok(game.clone());
        }
        let node = self.files.load_tables(&settings.game, 0)?;
        let (instance, resolved) = self.registry.read_game(&node, settings.seed, size)?;
        for warning in instance.warnings() {
            let warning = format!("{}: {warning}", settings.game.place);
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        let game = DrawnGame {
            key,
            instance: Arc::new(instance),
            resolved,
        };
        self.games.insert(key, game.clone());
        Ok(game)
    }

    fn equilibrium(
        &mut self,
        game: &DrawnGame,
        experiment: &Experiment,
    ) -> Result<Arc<Equilibrium>, Problem> {
        if let Some(known) = self.equilibria.get(&game.key) {
            return Ok(known.clone());
        }
        let found = Arc::new(experiment.solver.solve(&game.instance)?);
        self.equilibria.insert(game.key, found.clone());
        Ok(found)
    }
}
