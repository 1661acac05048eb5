//! Stops a run whose messages in flight outgrow the memory, before the system kills the process.

use asynag_algorithms::Graph;

use crate::error::{Error, Result};
use crate::system::memory;

/// A copy's place in an inbox holds its time of arrival and its slot.
const BYTES_PER_COPY: usize = size_of::<f64>() + size_of::<u32>();
/// Asking the system for its free memory is slow, and needless for fewer bytes than these.
const HARMLESS_BYTES: f64 = 50e6;

pub struct RoomWatch {
    /// The inboxes' share of one broadcast, on average.
    inbox_bytes: usize,
    /// The number of broadcasts at the last look.
    checked: usize,
}

impl RoomWatch {
    pub fn new(graph: &Graph) -> Self {
        Self {
            inbox_bytes: BYTES_PER_COPY * graph.links() / graph.players(),
            checked: 2 * graph.players(),
        }
    }

    /// Looks at the free memory each time that the `broadcasts` in flight have grown by a quarter.
    /// `message_bytes` gives the size of a broadcast in each run that is played.
    pub fn check(
        &mut self,
        broadcasts: usize,
        message_bytes: impl Iterator<Item = usize>,
        time: f64,
    ) -> Result<()> {
        if broadcasts <= self.checked + self.checked / 4 {
            return Ok(());
        }
        self.checked = broadcasts;
        let bytes = (broadcasts * (message_bytes.sum::<usize>() + self.inbox_bytes)) as f64;
        if bytes > HARMLESS_BYTES
            && let Some(free) = memory::available()
            && free < 0.5 * bytes
        {
            return Err(Error::Failed(format!(
                "out of memory: by {time} ms, {broadcasts} broadcasts are in flight and take {}, \
                 with {} left. Shorten timing.delay or stop.time, or lower --jobs. Finished runs \
                 are stored, and earlier results are whole",
                memory::size(bytes),
                memory::size(free)
            )));
        }
        Ok(())
    }
}
