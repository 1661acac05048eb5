//! Constants whose index depends on the time, as in `price[floor(t) % 24]`.

use std::sync::Arc;

use super::Term;

/// A part of an array that is chosen anew at each time.
#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub values: Arc<[f64]>,
    /// Where the part starts if all moving indices are 0.
    pub start: usize,
    pub indices: Vec<MovingIndex>,
}

#[derive(Clone, Copy)]
pub struct MovingIndex {
    pub term: Term,
    /// It must be under this.
    pub extent: usize,
    /// How far in the array it leads if it grows by 1.
    pub stride: usize,
}

impl Series {
    /// Where the part starts, given the value of each moving index. The error says what is wrong
    /// with one.
    pub fn start_at(&self, values: impl Iterator<Item = f64>, time: f64) -> Result<usize, String> {
        let mut start = self.start;
        for (index, value) in self.indices.iter().zip(values) {
            let name = &self.name;
            if value.fract() != 0.0 {
                return Err(format!(
                    "an index of `{name}` is {value} at t = {time}, but must be a whole \
                     number; use floor(…)"
                ));
            }
            let extent = index.extent;
            if !(0.0..extent as f64).contains(&value) {
                return Err(format!(
                    "an index of `{name}` is {value} at t = {time}, but must be from 0 to \
                     {last}; repeat the series with `% {extent}`, or hold its end with min(…, \
                     {last})",
                    last = extent - 1
                ));
            }
            start += value as usize * index.stride;
        }
        Ok(start)
    }
}
