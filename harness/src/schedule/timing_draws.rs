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
    after_delivery: f64,
    after_loss: f64,
    lost_last: Vec<bool>,
    stream: Stream,
}

impl Losses {
    fn new(Loss { rate, burst }: Loss, links: usize, mut stream: Stream) -> Self {
        let (after_delivery, after_loss) = burst.map_or((rate, rate), |burst| {
            (rate / ((1.0 - rate) * burst), 1.0 - 1.0 / burst)
        });
        Self {
            after_delivery,
            after_loss,
            lost_last: (0..links).map(|_| stream.uniform() < rate).collect(),
            stream,
        }
    }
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

    pub fn paces(timing: &Timing, players: usize, seed: u64, run: u64) -> Vec<f64> {
        let mut stream = Stream::new(seed, "pace", run);
        match &timing.pace {
            Pace::Drawn(pace) => (0..players).map(|_| pace.sample(&mut stream)).collect(),
            Pace::Listed(paces) => paces.clone(),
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

    /// The delay of each copy on consecutive links, and whether it is lost; the latter is empty
    /// without losses.
    #[inline(always)]
    pub fn copies(&mut self, links: std::ops::Range<usize>) -> (&[f64], &[bool]) {
        let delays = self.delay.take(links.len());
        let Some(losses) = &mut self.losses else {
            return (delays, &[]);
        };
        for lost in &mut losses.lost_last[links.clone()] {
            *lost = losses.stream.uniform()
                < if *lost {
                    losses.after_loss
                } else {
                    losses.after_delivery
                };
        }
        (delays, &losses.lost_last[links])
    }
}

/// The end of a pause that keeps `player`, or else anyone, from starting at `time`.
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
