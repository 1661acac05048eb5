//! The state of one variant for some or all players, and the loop that plays their turns.
//!
//! The variant is a type parameter, so its update is compiled into that loop.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use super::sizes::opening_bits;
use super::true_mean::TrueMean;
use super::{Configured, Population, Savings, Sizes, Turn, UpdateReport};
use crate::games::{Moment, Played};
use crate::numeric::simd::{PREFETCH_ABOVE, prefetch};
use crate::player::{Postage, Slots, World};
use crate::{About, Game, Mail, Message, Player, PushSum, Variant};

/// The [`Population`] of a variant `V`.
pub struct States<V: Variant> {
    algorithm: Arc<Configured<V>>,
    world: World,
    played: Played,
    players: Players<V>,
}

/// All that an update can change.
struct Players<V> {
    /// The player whose state comes first. Under MPI, a process holds one player's state alone.
    first: usize,
    states: Vec<V>,
    /// Everyone's actions, player after player.
    actions: Vec<f64>,
    slots: Slots,
    /// Empty unless the variant is centralised.
    true_mean: TrueMean,
    savings: Savings,
    /// `None` unless the world has a bandwidth.
    sizes: Option<Sizes>,
    /// Room for a gradient, for the receivers on a changing network, and for an inbox without its
    /// silent slots.
    scratch: Vec<f64>,
    present: Vec<u32>,
    heard: Vec<u32>,
}

/// All that an update only reads.
struct Surroundings<'a, V: Variant> {
    algorithm: &'a Configured<V>,
    world: &'a World,
    game: &'a dyn Game,
    /// Sets the game's time, if it moves.
    moment: Option<&'a Moment>,
    dimension: usize,
    tracked: Option<Range<usize>>,
}

impl<'a, V: Variant> Surroundings<'a, V> {
    fn new(
        algorithm: &'a Configured<V>,
        world: &'a World,
        game: &'a dyn Game,
        moment: Option<&'a Moment>,
    ) -> Self {
        Self {
            algorithm,
            moment,
            world,
            game,
            dimension: game.dimension(),
            tracked: game.contribution_size().is_none().then(|| game.tracked()),
        }
    }
}

impl<V: Variant> States<V> {
    /// Starts the players in `ids` from `actions`, which covers everyone.
    pub fn start(
        algorithm: Arc<Configured<V>>,
        world: &World,
        actions: Vec<f64>,
        ids: Range<usize>,
    ) -> Self {
        let true_mean = if algorithm.about.centralised {
            TrueMean::new(&world.instance, &actions)
        } else {
            TrueMean::default()
        };
        let mut players = Players {
            first: ids.start,
            states: Vec::with_capacity(ids.len()),
            actions,
            slots: Slots::default(),
            true_mean,
            savings: Savings::default(),
            sizes: None,
            scratch: vec![0.0; world.instance.game().dimension()],
            present: Vec::new(),
            heard: Vec::new(),
        };
        let played = Played::new(&world.instance, world.seed, world.run, ids.clone());
        // Noise affects only updates, and not the start.
        let around = Surroundings::new(&algorithm, world, played.without_noise(), None);
        for id in ids {
            players.start(&around, id);
        }
        Self {
            algorithm,
            world: world.clone(),
            played,
            players,
        }
    }
}

impl<V: Variant> Players<V> {
    #[inline]
    fn state(&self, id: usize) -> &V {
        &self.states[id - self.first]
    }

    /// Sets up the next player. Its opening broadcast goes to the slot with its own number.
    fn start(&mut self, around: &Surroundings<V>, id: usize) {
        let me = Player {
            id,
            updates: 0,
            start: 0.0,
            world: around.world,
            game: around.game,
            tracked: around.tracked.clone(),
            contribution: OnceCell::new(),
            x: &mut self.actions[id * around.dimension..][..around.dimension],
            scratch: &mut self.scratch,
            present: around.world.present(id, [0.0; 2], &mut self.present),
            true_mean: &self.true_mean.value,
        };
        let mut opening = Vec::new();
        let params = &around.algorithm.params;
        let state = V::start(params, &me, &mut opening);
        if around.world.has_bandwidth {
            let own = Sizes::declared_by(&state, params, &me, opening.len());
            let of_first_player = self.sizes.get_or_insert_with(|| own.clone());
            assert!(
                *of_first_player == own,
                "under `timing.bandwidth`, all players must have the same `message_bits`"
            );
        }
        let uncompressed_bits = 64 * opening.len() as i128;
        let saved = uncompressed_bits - i128::from(opening_bits(&state, opening.len()));
        self.savings.bits += saved * me.receivers().len() as i128;
        self.states.push(state);
        if id == self.first {
            self.slots.width = opening.len();
        }
        assert_eq!(
            opening.len(),
            self.slots.width,
            "all opening broadcasts must have one length"
        );
        self.slots.claim(id, id as u32, 0);
        self.slots.fields_mut(id).copy_from_slice(&opening);
    }

    /// Plays one turn, in which the player reads the slots in `arrived`.
    #[inline(always)]
    fn update(&mut self, around: &Surroundings<V>, turn: &Turn, arrived: &[u32]) -> UpdateReport {
        let id = turn.player as usize;
        let about = &around.algorithm.about;
        if let Some(moment) = around.moment {
            moment.set_time(around.world.clock.time(turn.start));
        }
        if about.centralised {
            self.true_mean
                .before_update(&around.world.instance, id, &self.actions);
        }

        self.slots
            .claim(turn.slot as usize, turn.player, turn.number);
        let mut inbox = arrived;
        // The schedule cannot know who will be silent, so it delivers those slots too.
        if about.silent {
            self.heard.clear();
            self.heard
                .extend(arrived.iter().filter(|&&slot| !self.slots.is_silent(slot)));
            inbox = &self.heard;
            self.slots.set_silent(turn.slot, false);
        }

        let present = around
            .world
            .present(id, [turn.start, turn.end], &mut self.present);
        let mut me = Player {
            id,
            updates: turn.number - 1,
            start: turn.start,
            world: around.world,
            game: around.game,
            tracked: around.tracked.clone(),
            contribution: OnceCell::new(),
            x: &mut self.actions[id * around.dimension..][..around.dimension],
            scratch: &mut self.scratch,
            present,
            true_mean: &self.true_mean.value,
        };
        let mut mail = Mail::new(
            &mut self.slots,
            inbox,
            turn.slot as usize,
            present.map(<[u32]>::len),
        );
        let state = &mut self.states[id - self.first];
        let moved = state.update(&around.algorithm.params, &mut me, &mut mail);

        if let Some(sizes) = &self.sizes {
            sizes.check(turn.number, mail.postage, mail.slots.width);
        }
        if mail.postage != Postage::Full {
            let copies = if about.pairwise {
                arrived.len()
            } else {
                me.receivers().len()
            };
            settle_postage(mail, copies as u64, about, &mut self.savings);
        }
        if about.centralised {
            self.true_mean
                .after_update(&around.world.instance, id, &self.actions);
        }
        UpdateReport {
            moved,
            weight: state.push_sum().map_or(1.0, PushSum::weight),
        }
    }

    /// Fetches what the `coming` turns need into the cache. It changes nothing but speed.
    #[inline(always)]
    fn prefetch(&self, around: &Surroundings<V>, coming: &[Turn], reads: &[u32]) {
        if let Some(after_next) = coming.get(1) {
            let id = after_next.player as usize;
            prefetch(std::slice::from_ref(self.state(id)));
            around.game.prefetch(id);
            prefetch(&self.actions[id * around.dimension..][..around.dimension]);
            for &slot in after_next.inbox(reads) {
                self.slots.prefetch(slot as usize);
            }
            self.slots.prefetch(after_next.slot as usize);
        }
        // The tracker's numbers lie behind a pointer in the state, which was fetched one turn ago.
        if let Some(next) = coming.first()
            && let Some(sum) = self.state(next.player as usize).push_sum()
        {
            sum.prefetch();
        }
    }
}

/// Counts what a short or silent broadcast saved, and marks the slot of a silent one.
fn settle_postage(mail: Mail, copies: u64, about: &About, savings: &mut Savings) {
    let full_bits = 64 * mail.slots.width as i128;
    if let Postage::Bits(bits) = mail.postage {
        savings.bits += (full_bits - i128::from(bits)) * i128::from(copies);
        return;
    }
    assert!(
        about.silent,
        "a variant that stays silent must be declared `sometimes_silent`"
    );
    mail.slots.set_silent(mail.outbox as u32, true);
    savings.copies += copies;
    savings.bits += full_bits * i128::from(copies);
}

impl<V: Variant> Population for States<V> {
    fn play(&mut self, turns: &[Turn], reads: &[u32], reports: &mut Vec<UpdateReport>) {
        let around = Surroundings::new(
            &self.algorithm,
            &self.world,
            self.played.game(),
            self.played.moment(),
        );
        let is_large = self.players.states.len() > PREFETCH_ABOVE;
        reports.extend(turns.iter().enumerate().map(|(k, turn)| {
            if is_large {
                self.players.prefetch(&around, &turns[k + 1..], reads);
            }
            self.players.update(&around, turn, turn.inbox(reads))
        }));
    }

    fn actions(&self) -> &[f64] {
        &self.players.actions
    }

    fn message(&self, slot: u32) -> Message<'_> {
        self.players.slots.message(slot as usize)
    }

    fn is_silent(&self, slot: u32) -> bool {
        self.players.slots.is_silent(slot)
    }

    fn sizes(&self) -> Option<&Sizes> {
        self.players.sizes.as_ref()
    }

    fn savings(&self) -> Savings {
        self.players.savings
    }

    fn post(&mut self, slot: u32, sender: u32, number: u64, fields: &[f64]) {
        let slots = &mut self.players.slots;
        slots.claim(slot as usize, sender, number);
        slots.fields_mut(slot as usize).copy_from_slice(fields);
    }

    fn push_sum(&self, player: usize) -> Option<&PushSum> {
        self.players.state(player).push_sum()
    }

    fn weight_after(&mut self, player: usize, slots: &[u32]) -> Option<f64> {
        let mut sum = self.push_sum(player)?.clone();
        sum.read(&Mail::new(&mut self.players.slots, slots, player, None));
        Some(sum.weight())
    }

    fn estimate(&self, player: usize) -> &[f64] {
        self.players.state(player).estimate()
    }

    fn multipliers(&self, player: usize) -> &[f64] {
        self.players.state(player).multipliers()
    }

    fn quantity(&self, player: usize, name: &str) -> f64 {
        self.players.state(player).quantity(name)
    }
}
