//! An expression made ready to evaluate.
//!
//! What depends only on parameters is worked out once for each player. The rest becomes a list of
//! instructions. They work on one array of numbers, the registers, which hold in this order: the
//! player's fixed values, the action, the mean, what depends on the time but on no action, and then
//! each instruction's result and each part of the given numbers that is read.

mod build;
mod careful;
mod fixed;
mod instruction;
mod power;
mod rounding;
mod timed;

use std::cell::RefCell;

use super::symbols::NamedParameter;
use crate::numeric::magnitude;
use crate::numeric::table::Table;
pub use fixed::evaluate_at_zero;
use instruction::{Instruction, Place};
use timed::Timed;

thread_local! {
    /// Kept between calls, so that an evaluation allocates nothing.
    static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// What a formula's names stand for.
pub struct Inputs<'a> {
    /// The number of players that it serves. With one, any player's number gives that one's values.
    pub players: usize,
    pub parameters: &'a [NamedParameter],
    pub action_len: usize,
    pub mean_len: usize,
}

/// Where a formula is evaluated.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub time: f64,
    pub x: &'a [f64],
    /// The mean contribution, or the given numbers. In a general game these are one and the same.
    pub mean: &'a [f64],
}

impl Point<'_> {
    /// With larger numbers a run has blown up, and there is nothing to mend.
    pub fn is_sane(self) -> bool {
        const BLOWN_UP: f64 = 1e100;
        magnitude(self.x) < BLOWN_UP && magnitude(self.mean) < BLOWN_UP
    }
}

/// A part of the given numbers, and its registers.
struct Read {
    start: usize,
    place: Place,
}

/// The vector that chooses a row of a Jacobian.
#[derive(Default)]
struct Direction {
    place: Place,
    /// No instruction before this one depends on it.
    first_instruction: usize,
}

/// Evaluates one expression for any player.
pub struct Program {
    /// Each player's values of the terms that depend only on parameters.
    fixed: Table,
    action: Place,
    mean: Place,
    timed: Timed,
    /// Only these parts of the given numbers are read, so a sparse cost is cheap.
    reads: Vec<Read>,
    last_player: usize,
    instructions: Vec<Instruction>,
    /// Only the second derivative of a cost that is not separable has one.
    direction: Direction,
    /// The instructions that decide which side of a kink the point is on.
    comparisons: Vec<Instruction>,
    /// The instructions exp(u), and a^u for a varying u.
    exponentials: Vec<Instruction>,
    result: Place,
    /// How many registers it needs.
    registers: usize,
}

impl Program {
    /// The instructions and the reads of one evaluation.
    #[cfg(test)]
    pub fn steps(&self) -> usize {
        self.instructions.len() + self.reads.len()
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        let lists = [&self.instructions, &self.comparisons, &self.exponentials];
        let instructions: usize = lists.iter().map(|list| list.len()).sum();
        size_of::<Self>()
            + size_of_val(self.fixed.values())
            + self.timed.bytes()
            + size_of_val(&self.reads[..])
            + instructions * size_of::<Instruction>()
    }

    /// The memory that a thread needs to evaluate it.
    pub fn working_bytes(&self) -> usize {
        self.registers * size_of::<f64>()
    }

    /// Whether the expression depends on the time.
    pub fn moves(&self) -> bool {
        !self.timed.is_empty()
    }

    /// Says what is wrong if some index of a series is, for some player at this time.
    pub fn check_time(&self, time: f64) -> Result<(), String> {
        if !self.timed.has_series() {
            return Ok(());
        }
        REGISTERS.with_borrow_mut(|registers| {
            registers.resize(registers.len().max(self.registers), 0.0);
            (0..=self.last_player).try_for_each(|player| {
                self.load_fixed(registers, player);
                self.timed.run(registers, time)
            })
        })
    }

    /// Fills `out`, with one value throughout if the expression is a scalar. Returns whether a
    /// comparison was tied.
    pub fn evaluate(&self, player: usize, point: Point, out: &mut [f64]) -> bool {
        REGISTERS.with_borrow_mut(|registers| {
            let registers = self.prepare(registers, player, point);
            run(&self.instructions, registers);
            self.write_result(registers, out);
            self.comparisons
                .iter()
                .any(|comparison| comparison.is_tied(registers))
        })
    }

    /// Fills `out` with the rows of a Jacobian, one for each unit vector as the direction.
    pub fn evaluate_rows(&self, player: usize, point: Point, out: &mut [f64]) {
        let Direction {
            place,
            first_instruction,
        } = self.direction;
        let (for_all_rows, for_each_row) = self.instructions.split_at(first_instruction);
        REGISTERS.with_borrow_mut(|registers| {
            let registers = self.prepare(registers, player, point);
            run(for_all_rows, registers);
            for (k, row) in out.chunks_mut(self.action.len).enumerate() {
                for l in 0..place.len {
                    registers[place.start + l] = f64::from(l == k);
                }
                run(for_each_row, registers);
                self.write_result(registers, row);
            }
        });
    }

    /// Evaluates a cost, a contribution or a measure. An overflow on the way does no harm.
    #[inline]
    pub fn value(&self, player: usize, point: Point, out: &mut [f64]) {
        self.evaluate(player, point, out);
        if !magnitude(out).is_finite() && point.is_sane() {
            self.evaluate_widely(player, point, out);
        }
    }

    /// Makes room for this program, and loads all that its instructions start from.
    #[inline(always)]
    fn prepare<'a>(&self, room: &'a mut Vec<f64>, player: usize, point: Point) -> &'a mut [f64] {
        if room.len() < self.registers {
            room.resize(self.registers, 0.0);
        }
        self.load(room, player, point);
        room
    }

    #[inline]
    fn load_fixed(&self, registers: &mut [f64], player: usize) {
        let fixed = self.fixed.row(player.min(self.last_player));
        registers[..fixed.len()].copy_from_slice(fixed);
    }

    #[inline(always)]
    fn load(&self, registers: &mut [f64], player: usize, point: Point) {
        self.load_fixed(registers, player);
        // Indices are checked on loading, but not at every time. One that is wrong only in between
        // ends the run with its message.
        if self.moves()
            && let Err(why) = self.timed.run(registers, point.time)
        {
            panic!("{why}");
        }
        self.action.load(registers, point.x);
        self.mean.load(registers, &point.mean[..self.mean.len]);
        for Read { start, place } in &self.reads {
            place.load(registers, &point.mean[*start..][..place.len]);
        }
    }

    #[inline]
    fn write_result(&self, registers: &[f64], out: &mut [f64]) {
        match (self.result.of(registers), out) {
            (&[scalar], [only]) => *only = scalar,
            (&[scalar], out) => out.fill(scalar),
            (vector, out) => out.copy_from_slice(vector),
        }
    }
}

#[inline(always)]
fn run(instructions: &[Instruction], registers: &mut [f64]) {
    for instruction in instructions {
        instruction.run(registers);
    }
}
