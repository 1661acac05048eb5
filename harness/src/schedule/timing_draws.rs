//! The random draws behind a schedule.

use asynag_algorithms::random::{Distribution, Stream};

use crate::spec::{Loss, Pace, Timing};

/// A distribution's draws, made ahead in bulk.
struct Draws {
    distribution: Distribution,
    stream: Stream,
    buffer: Vec<f64>,
    used: usize,
}

impl Draws {
    /// Enough for the vector instructions to pay, and small enough to stay in cache.
    const AHEAD: usize = 256;

    fn new(distribution: Distribution, stream: Stream) -> Self {
        Self {
            distribution,
            stream,
            buffer: Vec::new(),
            used: 0,
        }
    }

    #[inline(always)]
    fn take(&mut self, count: usize) -> &[f64] {
        if self.used + count > self.buffer.len() {
            self.refill(count);
        }
        self.used += count;
        &self.buffer[self.used - count..self.used]
    }

    /// Moves the unused draws to the front, and draws anew behind them.
    #[inline(never)]
    fn refill(&mut self, count: usize) {
        self.buffer.copy_within(self.used.., 0);
        let left = self.buffer.len() - std::mem::take(&mut self.used);
        self.buffer.resize(count.max(Self::AHEAD).max(left), 0.0);
        self.distribution
            .fill(&mut self.stream, &mut self.buffer[left..]);
    }
}

/// Each link is a two-state Markov chain: it loses a copy with a probability that depends on the
/// last one's fate.
struct Losses {
    /// The chance of losing a copy when the link's last copy arrived.
    after_delivery: f64,
    /// The chance of losing a copy when the link's last copy was lost.
    after_loss: f64,
    lost_last: Vec<bool>,
    stream: Stream,
}

impl Losses {
    /// Let p be the chance of a loss after a delivery, and q that of a loss after a loss. A burst
    /// then lasts 1 / (1 − q) copies on average, and the share of lost copies is p / (p + 1 − q).
    /// These are solved for p and q.
    fn new(Loss { rate, burst }: Loss, links: usize, mut stream: Stream) -> Self {
        Self {
            after_delivery: burst.map_or(rate, |burst| rate / ((1.0 - rate) * burst)),
            after_loss: burst.map_or(rate, |burst| 1.0 - 1.0 / burst),
            // Each chain starts in its stationary distribution.
            lost_last: (0..links).map(|_| stream.uniform() < rate).collect(),
            stream,
        }
    }
}

/// What happens to each copy of a broadcast.
pub struct Copies<'a> {
    pub delays: &'a [f64],
    /// Empty if links lose nothing.
    pub lost: &'a [bool],
}

/// Each purpose has a stream of its own, so that changing one distribution leaves the other draws
/// alone.
pub struct TimingDraws {
    jitter: Draws,
    delay: Draws,
    losses: Option<Losses>,
}

impl TimingDraws {
    /// `owner` is added to the streams' names, for players that draw apart from each other.
    pub fn new(timing: &Timing, links: usize, seed: u64, run: u64, owner: &str) -> Self {
        let stream = |purpose: &str| Stream::new(seed, &format!("{purpose}{owner}"), run);
        Self {
            jitter: Draws::new(timing.jitter, stream("jitter")),
            delay: Draws::new(timing.delay, stream("delay")),
            losses: (timing.loss.rate > 0.0)
                .then(|| Losses::new(timing.loss, links, stream("loss"))),
        }
    }

    /// Each player's pace: its typical time for an update, which the jitter multiplies.
    pub fn paces(timing: &Timing, players: usize, seed: u64, run: u64) -> Vec<f64> {
        let mut stream = Stream::new(seed, "pace", run);
        match &timing.pace {
            Pace::Drawn(pace) => (0..players).map(|_| pace.sample(&mut stream)).collect(),
            Pace::Listed(paces) | Pace::Labelled(_, paces) => paces.clone(),
        }
    }

    /// The end of an update, which is strictly after its start.
    #[inline(always)]
    pub fn end(&mut self, start: f64, pace: f64) -> f64 {
        let end = start + pace * self.jitter.take(1)[0];
        if end > start {
            end.min(f64::MAX)
        } else {
            start.next_up()
        }
    }

    /// Draws the fate of one copy on each of these links.
    #[inline(always)]
    pub fn copies(&mut self, links: std::ops::Range<usize>) -> Copies<'_> {
        let delays = self.delay.take(links.len());
        let Some(losses) = &mut self.losses else {
            return Copies { delays, lost: &[] };
        };
        for lost in &mut losses.lost_last[links.clone()] {
            let chance = if *lost {
                losses.after_loss
            } else {
                losses.after_delivery
            };
            *lost = losses.stream.uniform() < chance;
        }
        Copies {
            delays,
            lost: &losses.lost_last[links],
        }
    }
}

/// The end of a pause that keeps `player` from starting at `time`. With no player, anyone's pause
/// counts.
#[inline]
pub fn pause_end(timing: &Timing, player: Option<usize>, time: f64) -> Option<f64> {
    let mut current = timing
        .pauses
        .iter()
        .filter(|pause| (pause.from..pause.until).contains(&time));
    current
        .find(|pause| player.is_none_or(|player| pause.players.contains(&player)))
        .map(|pause| pause.until)
}
