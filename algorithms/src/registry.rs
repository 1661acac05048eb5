//! The variants and games that an experiment can name.

use std::sync::{Arc, OnceLock};

use crate::games::Surroundings;
use crate::plug_in::PlugIn;
use crate::population::{Algorithm, Configured};
use crate::settings::{
    CompressionKey, KeyDoc, Keys, Node, Problem, Read, describe, read_kind, same_name,
};
use crate::{About, Game, GameKeys, Instance, Variant};

/// Reads a variant's settings.
type Configure = dyn Fn(&mut Keys) -> Arc<dyn Algorithm> + Send + Sync;
/// Reads a game's settings, and draws its parameters.
type BuildGame = dyn Fn(&mut GameKeys) -> Result<Box<dyn Game>, Problem> + Send + Sync;

struct GameEntry {
    name: &'static str,
    summary: &'static str,
    build: Box<BuildGame>,
}

struct VariantEntry {
    about: About,
    configure: Box<Configure>,
}

/// Joins a variant to its settings, and to the advice that it gave while it asked for them.
fn configure<V: Variant>(params: V::Params, about: About, keys: &Keys) -> Arc<dyn Algorithm> {
    let mut about = V::needs(&params, about);
    about.compressed = !keys.resolved("compression").is_null();
    // A short share is a change to the one before, so none may be lost.
    about.reliable_links |= keys.compression == CompressionKey::CompressesShares;
    Arc::new(Configured::<V> {
        about,
        params,
        advice: keys.advice.clone(),
    })
}

/// Whether a variant asks for `compression` even if push-sum does not.
fn asks_for_compression<P>(params: impl Fn(&mut Keys) -> P) -> bool {
    let keys = describe(|keys: &mut Keys| {
        keys.compression = CompressionKey::Variants;
        params(keys)
    });
    keys.iter().any(|key| same_name(key.name, "compression"))
}

/// The variants and games that an experiment can name. The default holds the built-in ones.
pub struct Registry {
    variants: Vec<VariantEntry>,
    games: Vec<GameEntry>,
    /// The entries that were not compiled in.
    #[doc(hidden)]
    pub plug_ins: Vec<Arc<PlugIn>>,
}

impl Default for Registry {
    fn default() -> Self {
        let mut registry = Self {
            variants: Vec::new(),
            games: Vec::new(),
            plug_ins: Vec::new(),
        };
        crate::variants::register(&mut registry);
        crate::games::register(&mut registry);
        registry
    }
}

impl Registry {
    /// Adds a variant. It replaces one of the same name.
    pub fn variant<V: Variant>(&mut self) -> &mut Self {
        self.variant_from::<V>(V::ABOUT, V::params)
    }

    /// Adds a variant that is made at run time: `about` and `params` stand in for those of `V`.
    pub fn variant_from<V: Variant>(
        &mut self,
        about: About,
        params: impl Fn(&mut Keys) -> V::Params + Send + Sync + 'static,
    ) -> &mut Self {
        let has_own_compression = OnceLock::new();
        let read = move |keys: &mut Keys| {
            if *has_own_compression.get_or_init(|| asks_for_compression(&params)) {
                keys.compression = CompressionKey::Variants;
            }
            configure::<V>(params(keys), about, keys)
        };
        let entry = VariantEntry {
            about,
            configure: Box::new(read),
        };
        match self
            .variants
            .iter_mut()
            .find(|other| other.about.name == about.name)
        {
            Some(other) => *other = entry,
            None => self.variants.push(entry),
        }
        self
    }

    /// Adds a game. It replaces one of the same name.
    pub fn game<G: Game>(
        &mut self,
        name: &'static str,
        summary: &'static str,
        new: impl Fn(&mut GameKeys) -> Result<G, Problem> + Send + Sync + 'static,
    ) -> &mut Self {
        let entry = GameEntry {
            name,
            summary,
            build: Box::new(move |keys| Ok(Box::new(new(keys)?))),
        };
        match self.games.iter_mut().find(|other| other.name == name) {
            Some(other) => *other = entry,
            None => self.games.push(entry),
        }
        self
    }

    /// Each variant and its keys.
    pub fn variants(&self) -> impl Iterator<Item = (About, Vec<KeyDoc>)> {
        self.variants
            .iter()
            .map(|entry| (entry.about, describe(&entry.configure)))
    }

    /// Each game's name, summary and keys.
    pub fn games(&self) -> impl Iterator<Item = (&'static str, &'static str, Vec<KeyDoc>)> {
        self.games.iter().map(|entry| {
            (
                entry.name,
                entry.summary,
                describe(|keys| entry.read(keys, Surroundings::default())),
            )
        })
    }

    /// Reads a `game:` section and draws its parameters. `network_size` sets the number of players.
    pub fn read_game(&self, node: &Node, seed: u64, network_size: Option<usize>) -> Read<Instance> {
        let around = Surroundings {
            seed,
            network_size,
            ..Surroundings::default()
        };
        self.read_game_in(node, around)
    }

    /// The same with all that the rest of an experiment can tell a game.
    #[doc(hidden)]
    pub fn read_game_in(&self, node: &Node, around: Surroundings) -> Read<Instance> {
        let kinds: Vec<_> = self.games.iter().map(|entry| (entry.name, entry)).collect();
        let (instance, resolved) = read_kind(node, &kinds, |entry, keys| entry.read(keys, around))?;
        match instance {
            Some(instance) => Ok((instance, resolved)),
            None => Err(Problem::at(&node.place, "the game could not be built")),
        }
    }

    /// Reads an `algorithm:` section.
    #[doc(hidden)]
    pub fn read_algorithm(&self, node: &Node) -> Read<Arc<dyn Algorithm>> {
        let kinds: Vec<_> = self
            .variants
            .iter()
            .map(|entry| (entry.about.name, entry))
            .collect();
        read_kind(node, &kinds, |entry, keys| (entry.configure)(keys))
    }
}

impl GameEntry {
    fn read(&self, keys: &mut Keys, around: Surroundings) -> Option<Instance> {
        Instance::read(self.name, GameKeys::new(keys, around), &self.build)
    }
}
