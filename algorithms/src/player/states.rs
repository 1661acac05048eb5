//! Runs one variant for some or all players.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use super::mail::{Postage, Slots};
use super::{
    About, Algorithm, Analysis, Mail, MatrixForm, Message, Player, Population, Savings, Turn,
    UpdateReport, Variant, World,
};
use crate::PushSum;
use crate::games::Noisy;
use crate::numeric::simd::{PREFETCH_ABOVE, prefetch};
use crate::settings::Trouble;

pub struct Configured<V: Variant> {
    pub params: V::Params,
    pub about: About,
    pub advice: Vec<(Trouble, &'static str)>,
}

impl<V: Variant> Algorithm for Configured<V> {
    fn about(&self) -> About {
        self.about
    }

    fn matrix_form(&self) -> Option<MatrixForm> {
        V::matrix_form(&self.params)
    }

    fn analysis(&self) -> Option<Analysis> {
        V::analysis(&self.params)
    }

    fn remedy(&self, trouble: Trouble) -> Option<&'static str> {
        self.advice
            .iter()
            .rfind(|(known, _)| *known == trouble)
            .map(|(_, remedy)| *remedy)
    }

    fn start(
        self: Arc<Self>,
        world: &World,
        mut actions: Vec<f64>,
        players: Range<usize>,
    ) -> Box<dyn Population> {
        let game = world.instance.game();
        let mut scratch = vec![0.0; game.dimension()];
        let true_mean = if self.about.centralised {
            world.instance.mean(&actions)
        } else {
            Vec::new()
        };
        let (mut slots, first, mut present) = (Slots::default(), players.start, Vec::new());
        let noisy = Noisy::new(&world.instance, world.seed, world.run, players.clone());
        let start = |id: usize| {
            let x = &mut actions[id * scratch.len()..][..scratch.len()];
            let me = Player {
                id,
                updates: 0,
                world,
                game,
                tracked: tracked_part(game),
                contribution: OnceCell::new(),
                x,
                scratch: &mut scratch,
                present: world.present(id, [0.0; 2], &mut present),
                true_mean: &true_mean,
            };
            let mut opening = Vec::new();
            let state = V::start(&self.params, &me, &mut opening);
            if id == first {
                slots.width = opening.len();
            }
            assert_eq!(
                opening.len(),
                slots.width,
                "all opening broadcasts must have one length"
            );
            slots.claim(id, id as u32, 0);
            slots.fields_mut(id).copy_from_slice(&opening);
            state
        };
        let states = players.map(start).collect();
        Box::new(States {
            algorithm: self,
            world: world.clone(),
            first,
            states,
            actions,
            scratch,
            slots,
            true_mean,
            mean_age: 0,
            noisy,
            savings: Savings::default(),
        })
    }
}

impl Savings {
    fn add(&mut self, mail: Mail, copies: u64, about: &About) {
        let full = 64 * mail.slots.width as i128;
        if let Postage::Bits(bits) = mail.postage {
            self.bits += (full - i128::from(bits)) * i128::from(copies);
            return;
        }
        assert!(
            about.silent,
            "a variant that stays silent must be declared `sometimes_silent`"
        );
        mail.slots.set_silent(mail.outbox as u32, true);
        *self = Self {
            copies: self.copies + copies,
            bits: self.bits + full * i128::from(copies),
        };
    }
}

fn tracked_part(game: &dyn crate::Game) -> Option<Range<usize>> {
    game.contribution_size().is_none().then(|| game.tracked())
}

struct States<V: Variant> {
    algorithm: Arc<Configured<V>>,
    world: World,
    first: usize,
    states: Vec<V>,
    actions: Vec<f64>,
    scratch: Vec<f64>,
    slots: Slots,
    true_mean: Vec<f64>,
    /// Updates since the true mean was summed afresh, which keeps rounding from building up.
    mean_age: usize,
    noisy: Option<Noisy>,
    savings: Savings,
}

impl<V: Variant> Population for States<V> {
    fn play(&mut self, turns: &[Turn], reads: &[u32], reports: &mut Vec<UpdateReport>) {
        let (world, about, [mut present, mut heard]) =
            (&self.world, &self.algorithm.about, [Vec::new(), Vec::new()]);
        let game = self
            .noisy
            .as_ref()
            .map_or(world.instance.game(), |noisy| noisy);
        let (dimension, tracked) = (self.scratch.len(), tracked_part(game));
        let ([mut before, mut after], centralised) = (
            [(); 2].map(|()| self.true_mean.clone()),
            self.algorithm.about.centralised,
        );
        reports.extend(turns.iter().enumerate().map(|(k, turn)| {
            if self.states.len() > PREFETCH_ABOVE {
                if let Some(ahead) = turns.get(k + 2) {
                    let id = ahead.player as usize;
                    prefetch(&self.states[id - self.first..][..1]);
                    game.prefetch(id);
                    prefetch(&self.actions[id * dimension..][..dimension]);
                    ahead
                        .inbox(reads)
                        .iter()
                        .chain([&ahead.slot])
                        .for_each(|&slot| self.slots.prefetch(slot as usize));
                }
                let next = turns
                    .get(k + 1)
                    .and_then(|next| self.states[next.player as usize - self.first].push_sum());
                next.into_iter().for_each(PushSum::prefetch);
            }
            let id = turn.player as usize;
            let x = &mut self.actions[id * dimension..][..dimension];
            if centralised {
                game.contribute(id, x, &mut before);
            }
            self.slots
                .claim(turn.slot as usize, turn.player, turn.number);
            let (present, mut inbox) = (
                world.present(id, [turn.start, turn.end], &mut present),
                turn.inbox(reads),
            );
            if about.silent {
                heard.clear();
                heard.extend(inbox.iter().filter(|&&slot| !self.slots.is_silent(slot)));
                inbox = &heard;
                self.slots.set_silent(turn.slot, false);
            }
            let mut me = Player {
                id,
                updates: turn.number - 1,
                world,
                game,
                tracked: tracked.clone(),
                contribution: OnceCell::new(),
                x,
                scratch: &mut self.scratch,
                present,
                true_mean: &self.true_mean,
            };
            let mut mail = Mail::new(
                &mut self.slots,
                inbox,
                turn.slot as usize,
                present.map(<[u32]>::len),
            );
            let state = &mut self.states[id - self.first];
            let moved = state.update(&self.algorithm.params, &mut me, &mut mail);
            if mail.postage != Postage::Full {
                let copies = if about.pairwise {
                    turn.inbox(reads).len()
                } else {
                    me.receivers().len()
                };
                self.savings.add(mail, copies as u64, about);
            }
            if centralised {
                let players = world.graph.players();
                game.contribute(id, x, &mut after);
                for ((mean, after), before) in self.true_mean.iter_mut().zip(&after).zip(&before) {
                    *mean += (after - before) / players as f64;
                }
                self.mean_age = (self.mean_age + 1) % (8 * players);
                if self.mean_age == 0 {
                    self.true_mean = world.instance.mean(&self.actions);
                }
            }
            UpdateReport {
                moved,
                weight: state.push_sum().map_or(1.0, PushSum::weight),
            }
        }));
    }

    fn actions(&self) -> &[f64] {
        &self.actions
    }

    fn message(&self, slot: u32) -> Message<'_> {
        self.slots.message(slot as usize)
    }

    fn is_silent(&self, slot: u32) -> bool {
        self.slots.is_silent(slot)
    }

    fn savings(&self) -> Savings {
        self.savings
    }

    fn post(&mut self, slot: u32, sender: u32, number: u64, fields: &[f64]) {
        self.slots.claim(slot as usize, sender, number);
        self.slots.fields_mut(slot as usize).copy_from_slice(fields);
    }

    fn push_sum(&self, player: usize) -> Option<&PushSum> {
        self.states[player - self.first].push_sum()
    }

    fn weight_after(&mut self, player: usize, slots: &[u32]) -> Option<f64> {
        let mut sum = self.push_sum(player)?.clone();
        sum.read(&Mail::new(&mut self.slots, slots, player, None));
        Some(sum.weight())
    }

    fn estimate(&self, player: usize) -> &[f64] {
        self.states[player - self.first].estimate()
    }

    fn multipliers(&self, player: usize) -> &[f64] {
        self.states[player - self.first].multipliers()
    }

    fn quantity(&self, player: usize, name: &str) -> f64 {
        self.states[player - self.first].quantity(name)
    }
}
