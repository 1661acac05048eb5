//! A rank's messages: held back for their injected delay, sent without blocking, and polled for.

use std::collections::BTreeMap;
use std::time::Duration;

use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

/// The MPI tag of a letter. Its numbers are the broadcast's number, its time of sending, and its
/// fields.
const DATA: i32 = 1;
/// The MPI tag of a sender's last message.
const FAREWELL: i32 = 2;
/// MPI libraries wait by spinning. We sleep between polls instead, for this many ms at most.
pub const NAP: f64 = 0.2;

pub fn nap(milliseconds: f64) {
    std::thread::sleep(Duration::from_secs_f64(milliseconds.clamp(0.0, NAP) / 1e3));
}

/// A barrier at which ranks sleep.
pub fn barrier(world: &SimpleCommunicator) {
    let mut request = world.immediate_barrier();
    while let Err(pending) = request.test() {
        request = pending;
        nap(NAP);
    }
}

/// A copy of a broadcast that has arrived.
pub struct Letter {
    pub sender: usize,
    pub number: u64,
    /// By the sender's clock.
    pub sent: f64,
    pub fields: Vec<f64>,
}

/// A send in progress, and the buffer that MPI reads meanwhile.
struct Sending {
    request: Request<'static, [f64], StaticScope>,
    buffer: *mut [f64],
}

/// Orders held copies: by when they are due, and then by when they were written.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    /// The bits of a float that is not negative grow with its value.
    time_bits: u64,
    serial: u64,
}

/// A copy that waits out its injected delay.
struct Held {
    receiver: i32,
    packet: Vec<f64>,
}

pub struct Post<'a> {
    world: &'a SimpleCommunicator,
    held: BTreeMap<Due, Held>,
    written: u64,
    sending: Vec<Sending>,
    /// The letters that arrived and were not yet read.
    pub inbox: Vec<Letter>,
    /// The number of senders that will send no more.
    pub farewells: usize,
}

impl<'a> Post<'a> {
    pub fn new(world: &'a SimpleCommunicator) -> Self {
        Self {
            world,
            held: BTreeMap::new(),
            written: 0,
            sending: Vec::new(),
            inbox: Vec::new(),
            farewells: 0,
        }
    }

    /// Holds a copy back until it is `due`.
    pub fn write(&mut self, receiver: u32, due: f64, number: u64, sent: f64, fields: &[f64]) {
        self.written += 1;
        let packet = [&[number as f64, sent], fields].concat();
        self.held.insert(
            Due {
                time_bits: due.to_bits(),
                serial: self.written,
            },
            Held {
                receiver: receiver as i32,
                packet,
            },
        );
    }

    /// When the next held copy is due.
    pub fn next_due(&self) -> f64 {
        self.held
            .first_key_value()
            .map_or(f64::INFINITY, |(due, _)| f64::from_bits(due.time_bits))
    }

    /// Sends what is due, and receives what has arrived.
    pub fn serve(&mut self, now: f64) {
        while let Some(entry) = self.held.first_entry()
            && f64::from_bits(entry.key().time_bits) <= now
        {
            let Held { receiver, packet } = entry.remove();
            self.send(receiver, DATA, packet);
        }
        while let Some(probed) = self.world.any_process().immediate_matched_probe() {
            let (packet, status) = probed.matched_receive_vec::<f64>();
            match (status.tag(), &packet[..]) {
                (DATA, [number, sent, fields @ ..]) => {
                    self.inbox.push(Letter {
                        sender: status.source_rank() as usize,
                        number: *number as u64,
                        sent: *sent,
                        fields: fields.to_vec(),
                    });
                }
                _ => self.farewells += 1,
            }
        }
        self.reap();
    }

    /// Sends all that is held, then a farewell. MPI keeps one sender's messages in order, so
    /// whoever has the farewell has everything.
    pub fn take_leave(&mut self, receivers: &[u32]) {
        self.serve(f64::INFINITY);
        for &receiver in receivers {
            self.send(receiver as i32, FAREWELL, vec![0.0]);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.sending.is_empty()
    }

    // The mpi crate ties a buffer to a lexical scope, which sends of open-ended lifetime cannot
    // have.
    #[allow(unsafe_code)]
    fn send(&mut self, receiver: i32, tag: i32, packet: Vec<f64>) {
        let buffer = Box::into_raw(packet.into_boxed_slice());
        // SAFETY: the allocation is ours alone, and is freed only in `reap`, after the request is
        // gone.
        let request = self
            .world
            .process_at_rank(receiver)
            .immediate_send_with_tag(StaticScope, unsafe { &*buffer }, tag);
        self.sending.push(Sending { request, buffer });
    }

    /// Frees the buffers of the sends that have completed.
    #[allow(unsafe_code)]
    fn reap(&mut self) {
        for Sending { request, buffer } in std::mem::take(&mut self.sending) {
            match request.test() {
                // SAFETY: it came from `Box::into_raw`, and the request that borrowed it has just
                // been consumed.
                Ok(_) => drop(unsafe { Box::from_raw(buffer) }),
                Err(request) => self.sending.push(Sending { request, buffer }),
            }
        }
    }
}

impl Drop for Post<'_> {
    /// After a panic the job is aborted. Dropping a pending request would panic again before that.
    fn drop(&mut self) {
        std::mem::forget(std::mem::take(&mut self.sending));
    }
}
