//! From one cell's document to its setup.
//!
//! Each section is read, the game is drawn and the network is built. Then the parts are checked
//! against each other. Only if they fit is the game solved, which is the slow step.

use std::cell::RefCell;
use std::sync::Arc;

use asynag_algorithms::Registry;
use asynag_algorithms::driver::{Algorithm, Changes, PlugIn, Surroundings, Weights, in_host};
use asynag_algorithms::equilibrium::Equilibrium;
use asynag_algorithms::settings::labelled::first_few;
use asynag_algorithms::settings::{Json, Keys, Node, Problem};

use super::discipline::Discipline;
use super::games::{DrawnGame, Games};
use super::goal::Goal;
use super::identity::SetupKeys;
use super::measures::{KnownMeasures, Measuring, Probes};
use super::moving::MovingEquilibrium;
use super::network::adjacency;
use super::network::built::{BuiltNetwork, Networks};
use super::network::size;
use super::network::weights;
use super::sampling::Sampling;
use super::timing::{arrange_paces, changes, check_no_early_stop, check_timing, place_of};
use super::{Reference, Setup, assumptions, suitability, transmission, variant};
use crate::input::Files;
use crate::spec::{Experiment, Inapplicable, Network, Pace, Settings, Solver};
use crate::system::memory;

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
    games: Games,
    networks: Networks,
    measures: KnownMeasures,
}

/// A cell's sections, each of which is valid.
struct Parts {
    settings: Settings,
    resolved: Json,
    algorithm: Arc<dyn Algorithm>,
    game: DrawnGame,
    network: BuiltNetwork,
    changes: Option<Arc<Changes>>,
    weights: Option<Arc<Weights>>,
    /// Why the variant does not suit the rest, if it does not.
    unsuited: Option<Problem>,
    broken_assumption: Option<String>,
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
            games: Games::default(),
            networks: Networks::default(),
            measures: KnownMeasures::default(),
        }
    }

    /// The files that were read, and all warnings.
    pub fn finish(mut self) -> (Files, Vec<String>) {
        self.warnings.extend(self.networks.misordered(&self.files));
        self.warnings.append(&mut self.files.warnings);
        (self.files, self.warnings)
    }

    pub fn build(&mut self, document: &Node, experiment: &Experiment) -> Result<Built, Problem> {
        let mut parts = self.read(document, experiment)?;
        if experiment.inapplicable != Inapplicable::Keep
            && let Some(problem) = parts.unsuited.take()
        {
            return Ok(Built {
                setup: Err(within(document, "algorithm")(problem)),
                resolved: parts.resolved,
            });
        }
        let plug_ins = self.plug_ins_named_in(&parts.resolved);
        let solve = || self.games.equilibrium(&parts.game, experiment.solver);
        let equilibrium = in_host(&plug_ins, solve).map_err(within(document, "game"))?;
        // `solve` needs a moving game at only one time.
        let mut moving = None;
        if parts.game.instance.moves() && experiment.inapplicable != Inapplicable::Keep {
            let follow = || self.follow(&parts, &equilibrium, document);
            moving = in_host(&plug_ins, follow).map_err(within(document, "game"))?;
        }
        // Making a measure ready tries the game's cost.
        let gap_place = place_of(document, &["gap"]);
        let built = in_host(&plug_ins, || {
            self.assemble(parts, equilibrium, moving, experiment)
        })
        .map_err(|problem| problem.or_at(&gap_place))?;
        if let Ok(setup) = &built.setup
            && let Some(why) = &setup.lasting_gap
        {
            self.warn(format!(
                "{gap_place}: {why}; choose a measure that is 0 at the equilibrium"
            ));
        }
        Ok(built)
    }

    /// A moving game's equilibrium at each sample, given that at t = 0.
    fn follow(
        &mut self,
        parts: &Parts,
        first: &Equilibrium,
        document: &Node,
    ) -> Result<Option<Arc<MovingEquilibrium>>, Problem> {
        let moving = self
            .games
            .follow(&parts.game, first, Sampling::of(&parts.settings))?;
        if let Some(doubt) = moving.as_ref().and_then(|moving| moving.doubt()) {
            self.warn(format!("{}: {doubt}", parts.settings.game.place));
        }
        let passes_zero = moving.as_ref().is_some_and(|moving| moving.passes_zero);
        if passes_zero && parts.settings.gap.is_none() {
            self.warn(format!(
                "{}: the equilibrium passes through 0 or near it, so gaps are absolute distances; \
                 `gap: NAME` chooses another measure",
                document.place.source
            ));
        }
        Ok(moving)
    }

    fn read(&mut self, document: &Node, experiment: &Experiment) -> Result<Parts, Problem> {
        let (mut settings, mut resolved) = Keys::read(&document.without("tune"), Settings::keys)?;
        // This is lower than what was written if there are fewer rounds than samples.
        resolved["samples"] = settings.samples.into();

        let variant = variant::read(self.registry, &settings.algorithm)
            .map_err(within(document, "algorithm"))?;
        resolved["algorithm"] = variant.resolved;

        // The network may set the number of players, or else the game sets the network's size.
        let in_network = within(document, "network");
        let section = self
            .files
            .load_weights(&settings.network)
            .map_err(&in_network)?;
        let (written_network, resolved_network) = Network::read(&section).map_err(&in_network)?;
        resolved["network"] = resolved_network;
        let game = self.game(document, &settings, &written_network, experiment)?;
        resolved["game"] = game.resolved.clone();
        let players = game.instance.game().players();
        let network = self
            .network(&written_network, players, settings.seed)
            .map_err(&in_network)?;
        if !network.names.is_empty() {
            resolved["network"]["links"] = network.digest.clone().into();
        }

        self.warn_of_two_orders(&settings, &game, &network);
        if let Some(paces) = arrange_paces(&settings.timing.pace, &network, document)? {
            resolved["timing"]["pace"] = paces.clone().into();
            settings.timing.pace = Pace::Listed(paces);
        }
        check_timing(&settings, network.graph.players(), document)?;
        if game.instance.moves() {
            check_no_early_stop(&settings, document)?;
        }
        let about = variant.algorithm.about();
        let changes = changes(&written_network, &network.phases, &about, &settings.timing)
            .map_err(&in_network)?;
        let around = suitability::Surroundings {
            instance: &game.instance,
            graph: &network.graph,
            changes: changes.as_deref(),
            timing: &settings.timing,
        };
        let mut unsuited = variant
            .foreign_key
            .or_else(|| suitability::obstacle(&about, &around, self.registry));
        let rule = written_network.weights.as_ref();
        let weights = weights::for_variant(rule, &network, changes.is_some(), &about)
            .or_else(|refusal| refusal.note(about.name, &mut unsuited).map(|()| None))
            .map_err(&in_network)?;
        let broken_assumption = assumptions::broken(&*variant.algorithm, &around, self.registry);
        if let Some(assumption) = broken_assumption.as_ref().filter(|_| unsuited.is_none()) {
            self.warn(format!(
                "{}: `{}` {assumption}",
                document.place.source, about.name
            ));
        }
        Ok(Parts {
            settings,
            resolved,
            algorithm: variant.algorithm,
            game,
            network,
            changes,
            weights,
            unsuited,
            broken_assumption,
        })
    }

    fn assemble(
        &mut self,
        parts: Parts,
        equilibrium: Arc<Equilibrium>,
        moving: Option<Arc<MovingEquilibrium>>,
        experiment: &Experiment,
    ) -> Result<Built, Problem> {
        let Parts {
            settings,
            resolved,
            algorithm,
            game,
            network,
            changes,
            weights,
            broken_assumption,
            ..
        } = parts;
        let goal = Goal::of(&algorithm.about(), &game.instance);
        let reference = match goal {
            Goal::Average if experiment.solver == Solver::Uncertified => Reference::MeanOfStart,
            Goal::Average => Reference::for_averaging(&game.instance, settings.seed),
            Goal::Converge | Goal::Track if !equilibrium.exists() => Reference::NoPoint,
            Goal::Converge | Goal::Track => moving.map_or(
                Reference::Equilibrium(equilibrium.clone()),
                Reference::Moving,
            ),
        };
        let measuring = Measuring {
            known: &self.measures,
            experiment,
            game: &game,
            reference: &reference,
            sampling: Sampling::of(&settings),
        };
        let Probes { probes, measures } = measuring.probes(&*algorithm)?;
        let gap = settings.gap.map(|name| measuring.gap(&name)).transpose()?;
        let mut setup = Setup {
            transmission: None,
            seed: settings.seed,
            runs: settings.runs,
            instance: game.instance,
            equilibrium,
            goal,
            reference,
            graph: network.graph,
            links_digest: network.digest,
            changes,
            weights,
            names: network.names,
            discipline: Discipline::of(&algorithm.about(), settings.timing.time_base),
            timing: settings.timing,
            algorithm,
            plug_ins: self.plug_ins_named_in(&resolved),
            broken_assumption,
            stop: settings.stop,
            target: settings.target,
            give_up: None,
            nudges: 0,
            samples: settings.samples,
            probes,
            measures,
            gap,
            lasting_gap: None,
            keys: SetupKeys::default(),
            resolved: resolved.to_string(),
        };
        for warning in super::measures::warnings(&setup, experiment) {
            self.warn(warning);
        }
        // A variant that does not suit its cell is kept only for `solve`, and must not be started.
        if experiment.inapplicable != Inapplicable::Keep {
            setup.transmission = transmission::of(&setup)?;
            setup.lasting_gap = super::measures::why_gap_stays(&setup);
        }
        Ok(Built {
            setup: Ok(Arc::new(setup.with_own_keys())),
            resolved,
        })
    }

    fn plug_ins_named_in(&self, resolved: &Json) -> Vec<Arc<PlugIn>> {
        let all = self.registry.plug_ins.iter();
        all.filter(|one| resolved[one.section]["kind"] == one.name)
            .cloned()
            .collect()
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

    fn game(
        &mut self,
        document: &Node,
        settings: &Settings,
        network: &Network,
        experiment: &Experiment,
    ) -> Result<DrawnGame, Problem> {
        let in_network = within(document, "network");
        let listed = if network.is_listed() {
            Some(self.network(network, 0, 0).map_err(&in_network)?)
        } else {
            None
        };
        let network_size = match &listed {
            Some(listed) => Some(listed.graph.players()),
            None => size::of_generated(network, &settings.game).map_err(&in_network)?,
        };
        // The game asks for its tables' networks while it is read.
        let files = RefCell::new(&mut self.files);
        let networks = RefCell::new(&mut self.networks);
        let warnings = RefCell::new(&mut self.warnings);
        let adjacency = |written: &Node, players: usize| {
            adjacency::build(
                written,
                players,
                settings.seed,
                &mut networks.borrow_mut(),
                &mut files.borrow_mut(),
                &mut warnings.borrow_mut(),
            )
        };
        let around = Surroundings {
            seed: settings.seed,
            network_size,
            names: listed.as_ref().map_or(&[], |listed| &listed.names),
            check_memory: Some(memory::check_room),
            adjacency: Some(&adjacency),
            measures: experiment.measures.own(),
        };
        let load_files = |section: &Node| files.borrow_mut().load_game(section);
        let game = self
            .games
            .get(&settings.game, around, self.registry, load_files)
            .map_err(within(document, "game"))?;
        for warning in game.instance.warnings() {
            self.warn(format!("{}: {warning}", settings.game.place));
        }
        Ok(game)
    }

    /// A graph may list numbered nodes out of their order. A plain list could then follow either.
    fn warn_of_two_orders(
        &mut self,
        settings: &Settings,
        game: &DrawnGame,
        network: &BuiltNetwork,
    ) {
        let Some(as_listed) = &network.listed_order else {
            return;
        };
        let mut keys = game.instance.unlabelled().to_vec();
        if matches!(settings.timing.pace, Pace::Listed(_)) {
            keys.push("timing.pace".into());
        }
        for key in keys {
            self.warn(format!(
                "{}: `{key}` goes to the nodes in ascending order ({}), but the graph lists them \
                 in another order ({as_listed}); to leave no doubt, give a value for each node, \
                 as in {{{}: …}}",
                settings.game.place,
                first_few(&network.names),
                network.names[0],
            ));
        }
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
