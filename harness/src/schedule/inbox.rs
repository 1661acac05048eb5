//! The copies addressed to one player, on their way or waiting to be read.

use asynag_algorithms::numeric::lesser;
use asynag_algorithms::numeric::simd::{Block, Simd, prefetch};

/// 32 places. A free one has an infinite arrival.
#[repr(C, align(64))]
struct Rack {
    arrivals: Block,
    slots: [u32; 32],
}

impl Rack {
    const EMPTY: Self = Self {
        arrivals: [f64::INFINITY; 32],
        slots: [0; 32],
    };

    /// Returns the first arrival after `time`, and a bit for each place that is free afterwards.
    #[inline(always)]
    fn collect(&mut self, simd: impl Simd, time: f64, reads: &mut Collected) -> (f64, u32) {
        let (due, rest) = simd.split(&self.arrivals, time);
        self.arrivals = rest;
        let after = (simd.least(&rest), !simd.split(&rest, f64::MAX).0);
        loop {
            match reads.slots[reads.count..].first_chunk_mut() {
                Some(room) => break compress(&self.slots, due, room),
                None => reads.slots.resize(2 * reads.count + 32, 0),
            }
        }
        reads.count += due.count_ones() as usize;
        after
    }
}

/// Writes the `values` whose bit is set to the front of `out`, and anything to the rest of it.
#[inline(always)]
fn compress(values: &[u32; 32], mut bits: u32, out: &mut [u32; 32]) {
    // Eight at a time, wanted or not, since the end of a loop is hard to predict.
    for eight in out.as_chunks_mut::<8>().0 {
        for value in eight {
            *value = values[bits.trailing_zeros() as usize % 32];
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            return;
        }
    }
}

/// The first `count` of `slots` have been read; the rest is room.
pub struct Collected<'a> {
    pub slots: &'a mut Vec<u32>,
    pub count: usize,
}

/// So many racks lie within the inbox, where reaching them costs no further page.
const NEAR: usize = 2;

/// A copy takes the first free place, and places are read in order.
pub struct Inbox {
    /// Of `NEAR` and then `far`, this many are in use.
    used: u32,
    far: Vec<Rack>,
    /// The racks before this one are full, and it has these free places. So sending needs no look
    /// into it.
    open: u32,
    free: u32,
}

#[repr(transparent)]
pub struct Near([Rack; NEAR]);

impl Near {
    pub const EMPTY: Self = Self([Rack::EMPTY; NEAR]);
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            used: 1,
            far: Vec::new(),
            open: 0,
            free: u32::MAX,
        }
    }

    #[inline(always)]
    fn rack<'a>(&'a mut self, near: &'a mut Near, index: u32) -> &'a mut Rack {
        near.0
            .get_mut(index as usize)
            .unwrap_or_else(|| &mut self.far[index as usize - NEAR])
    }

    /// `arrival` must be finite.
    #[inline(always)]
    pub fn push(&mut self, near: &mut Near, simd: impl Simd, arrival: f64, slot: u32) {
        while self.free == 0 {
            std::hint::cold_path();
            self.open += 1;
            self.free = if self.open < self.used {
                !simd.split(&self.rack(near, self.open).arrivals, f64::MAX).0
            } else {
                self.add_rack()
            };
        }
        let place = self.free.trailing_zeros() as usize;
        self.free &= self.free - 1;
        let rack = self.rack(near, self.open);
        (rack.arrivals[place], rack.slots[place]) = (arrival, slot);
    }

    #[inline(never)]
    fn add_rack(&mut self) -> u32 {
        self.used += 1;
        if self.used as usize > NEAR + self.far.len() {
            self.far.reserve_exact(1 + self.far.len() / 4);
            self.far.push(Rack::EMPTY);
        }
        u32::MAX
    }

    /// Moves all that has arrived by `time` to `reads`, and returns the first arrival after that.
    #[inline(always)]
    pub fn collect(
        &mut self,
        near: &mut Near,
        simd: impl Simd,
        time: f64,
        reads: &mut Collected,
    ) -> f64 {
        let mut next_arrival;
        (next_arrival, self.free) = near.0[0].collect(simd, time, reads);
        self.open = 0;
        for index in 1..std::mem::replace(&mut self.used, 1) {
            let (arrival, free) = self.rack(near, index).collect(simd, time, reads);
            next_arrival = lesser(arrival, next_arrival);
            self.used = if free == u32::MAX {
                self.used
            } else {
                index + 1
            };
        }
        next_arrival
    }

    #[inline(always)]
    pub fn prefetch_for_reading(&self, near: &Near) {
        prefetch(&near.0[..NEAR.min(self.used as usize)]);
        prefetch(&self.far[..(self.used as usize).saturating_sub(NEAR).min(2)]);
    }

    #[inline(always)]
    pub fn prefetch_for_sending(&self, near: &Near) {
        let rack = |index: usize| near.0.get(index).or_else(|| self.far.get(index - NEAR));
        let place = self.free.trailing_zeros() as usize;
        match rack(self.open as usize + place / 32) {
            Some(next) if place == 32 => prefetch(&next.arrivals),
            Some(rack) => {
                prefetch(&rack.arrivals[place..=place]);
                prefetch(&rack.slots[place..=place]);
            }
            None => {}
        }
    }
}
