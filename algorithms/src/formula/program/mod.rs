//! An expression made ready to evaluate.
//!
//! What depends only on parameters is worked out once for each player. The rest becomes a list of
//! instructions. They work on one array of numbers, the registers, which hold in this order: the
//! player's fixed values, the action, the mean, what depends on the time but on no action, and then
//! each instruction's result and each part of the given numbers that is read.

mod timed;

use std::cell::RefCell;

use super::expression::{Expressions, Kind, Operation, Term};
use super::symbols::NamedParameter;
use super::wide::Wide;
use crate::Table;
use crate::numeric::magnitude;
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

/// Where a value lies among the registers.
#[derive(Clone, Copy, Default)]
struct Place {
    start: usize,
    len: usize,
}

impl Place {
    /// The next `len` registers, after the `used` ones.
    fn claim(used: &mut usize, len: usize) -> Self {
        let start = *used;
        *used += len;
        Self { start, len }
    }

    #[inline]
    fn of(self, registers: &[f64]) -> &[f64] {
        &registers[self.start..self.start + self.len]
    }

    /// The register of entry k. A scalar goes with every entry.
    fn entry(self, k: usize) -> usize {
        self.start + k.min(self.len - 1)
    }

    /// Copies `values` to the start of this place.
    #[inline]
    fn load(self, registers: &mut [f64], values: &[f64]) {
        registers[self.start..self.start + values.len()].copy_from_slice(values);
    }
}

#[derive(Clone, Copy)]
struct Instruction {
    operation: Operation,
    operands: [Place; 2],
    result: Place,
}

impl Instruction {
    #[inline(always)]
    fn run(&self, registers: &mut [f64]) {
        let [a, b] = self.operands;
        let (earlier, rest) = registers.split_at_mut(self.result.start);
        compute(
            self.operation,
            a.of(earlier),
            b.of(earlier),
            &mut rest[..self.result.len],
        );
    }

    /// The result's registers whose two operands are equal.
    fn ties(&self, registers: &[f64]) -> impl Iterator<Item = usize> {
        let [a, b] = self.operands;
        (0..self.result.len)
            .filter(move |&k| registers[a.entry(k)] == registers[b.entry(k)])
            .map(|k| self.result.start + k)
    }
}

/// A part of the given numbers, and its registers.
struct Read {
    start: usize,
    place: Place,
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
    /// The instructions that decide which side of a kink the point is on.
    comparisons: Vec<Instruction>,
    /// The instructions exp(u), and a^u for a varying u.
    exponentials: Vec<Instruction>,
    result: Place,
    /// How many registers it needs.
    registers: usize,
}

/// Applies an operation to each pair of entries. A scalar goes with every entry of the other
/// operand.
#[inline]
fn entry_by_entry(a: &[f64], b: &[f64], out: &mut [f64], apply: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (&[a], _) => out
            .iter_mut()
            .zip(b)
            .for_each(|(out, &b)| *out = apply(a, b)),
        (_, &[b]) => out
            .iter_mut()
            .zip(a)
            .for_each(|(out, &a)| *out = apply(a, b)),
        _ => out
            .iter_mut()
            .zip(a)
            .zip(b)
            .for_each(|((out, &a), &b)| *out = apply(a, b)),
    }
}

#[inline(always)]
fn compute(operation: Operation, a: &[f64], b: &[f64], out: &mut [f64]) {
    // The common ones get loops of their own, which vectorise.
    match operation {
        Operation::Sum => out[0] = a.iter().sum(),
        Operation::Entry => out[0] = a[b[0] as usize],
        Operation::Spread => {
            out.fill(0.0);
            out[b[0] as usize] = a[0];
        }
        _ if out.len() == 1 => out[0] = operation.apply(a[0], b[0]),
        Operation::Add => entry_by_entry(a, b, out, |a, b| a + b),
        Operation::Subtract => entry_by_entry(a, b, out, |a, b| a - b),
        Operation::Multiply => entry_by_entry(a, b, out, |a, b| a * b),
        _ => entry_by_entry(a, b, out, |a, b| operation.apply(a, b)),
    }
}

/// Works out `terms` for one player, with all actions at 0. They must come with all that they need,
/// ascending. `values` has an entry for each term there is.
pub fn evaluate_at_zero(
    expressions: &Expressions,
    terms: &[Term],
    parameters: &[NamedParameter],
    player: usize,
    values: &mut [Vec<f64>],
) {
    for &term in terms {
        let (earlier, rest) = values.split_at_mut(term);
        let own = &mut rest[0];
        own.resize(expressions.nodes[term].len, 0.0);
        match expressions.nodes[term].kind {
            Kind::Number(bits) => own[0] = f64::from_bits(bits),
            Kind::Parameter(index) => own.copy_from_slice(parameters[index].table.row(player)),
            Kind::Constants(index) => own.copy_from_slice(&expressions.constants[index]),
            Kind::Apply(operation, a, b) => compute(operation, &earlier[a], &earlier[b], own),
            Kind::Action | Kind::Mean | Kind::Given { .. } | Kind::Time | Kind::Series(_) => {}
        }
    }
}

/// The values of `terms`, which depend only on parameters, side by side for each player.
fn fixed_values(expressions: &Expressions, terms: &[Term], inputs: &Inputs) -> Table {
    let Inputs {
        players,
        parameters,
        ..
    } = *inputs;
    let all = expressions.needed(terms, |_| true);
    let mut rows = Vec::new();
    let mut values = vec![Vec::new(); expressions.nodes.len()];
    for player in 0..players {
        evaluate_at_zero(expressions, &all, parameters, player, &mut values);
        rows.extend(terms.iter().flat_map(|&term| &values[term]));
    }
    let width = rows.len() / players;
    Table::from_fn(players, width, |player, k| rows[player * width + k])
}

impl Program {
    /// The program that computes the term `root`.
    pub fn new(expressions: &Expressions, root: Term, inputs: &Inputs) -> Self {
        let nodes = &expressions.nodes;
        let terms = expressions.needed(&[root], |term| !nodes[term].is_fixed());
        let (fixed, changing): (Vec<Term>, Vec<Term>) =
            terms.into_iter().partition(|&term| nodes[term].is_fixed());
        let (varying, moving): (Vec<Term>, Vec<Term>) =
            changing.into_iter().partition(|&term| nodes[term].varies);

        let mut places = vec![Place::default(); nodes.len()];
        let mut registers = 0;
        for &term in &fixed {
            places[term] = Place::claim(&mut registers, nodes[term].len);
        }
        let action = Place::claim(&mut registers, inputs.action_len);
        let mean = Place::claim(&mut registers, inputs.mean_len);
        let timed = Timed::new(expressions, &moving, &mut places, &mut registers);
        let mut instructions = Vec::new();
        let mut reads = Vec::new();
        let mut comparisons = Vec::new();
        let mut exponentials = Vec::new();
        for term in varying {
            places[term] = match nodes[term].kind {
                Kind::Apply(operation, a, b) => {
                    let result = Place::claim(&mut registers, nodes[term].len);
                    let instruction = Instruction {
                        operation,
                        operands: [places[a], places[b]],
                        result,
                    };
                    instructions.push(instruction);
                    match operation {
                        Operation::Less => comparisons.push(instruction),
                        Operation::Exp => exponentials.push(instruction),
                        Operation::Power if !nodes[b].is_fixed() => exponentials.push(instruction),
                        _ => {}
                    }
                    result
                }
                Kind::Given { start, len } => {
                    let place = Place::claim(&mut registers, len);
                    reads.push(Read { start, place });
                    place
                }
                Kind::Mean => mean,
                _ => action,
            };
        }
        Self {
            fixed: fixed_values(expressions, &fixed, inputs),
            action,
            mean,
            timed,
            reads,
            last_player: inputs.players - 1,
            instructions,
            comparisons,
            exponentials,
            result: places[root],
            registers,
        }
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
            registers.resize(registers.len().max(self.registers), 0.0);
            self.load(registers, player, point);
            for instruction in &self.instructions {
                instruction.run(registers);
            }
            self.write_result(registers, out);
            self.comparisons
                .iter()
                .any(|comparison| comparison.ties(registers).next().is_some())
        })
    }

    /// Evaluates a cost, a contribution or a measure. An overflow on the way does no harm.
    #[inline]
    pub fn value(&self, player: usize, point: Point, out: &mut [f64]) {
        self.evaluate(player, point, out);
        if !magnitude(out).is_finite() && point.is_sane() {
            self.evaluate_widely(player, point, out);
        }
    }

    /// Like `evaluate`, but each comparison that is tied at `point` comes out as it does at
    /// `beside`.
    pub fn evaluate_toward(&self, player: usize, point: Point, beside: Point, out: &mut [f64]) {
        let guide = self.registers_after(player, beside);
        let mut registers = vec![0.0; self.registers];
        self.load(&mut registers, player, point);
        for instruction in &self.instructions {
            instruction.run(&mut registers);
            if instruction.operation == Operation::Less {
                let tied: Vec<usize> = instruction.ties(&registers).collect();
                for register in tied {
                    if !guide[register].is_nan() {
                        registers[register] = guide[register];
                    }
                }
            }
        }
        self.write_result(&registers, out);
    }

    /// Whether an exponential overflows to infinity here, or underflows to 0.
    pub fn leaves_range(&self, player: usize, point: Point) -> bool {
        let registers = self.registers_after(player, point);
        self.exponentials.iter().any(|exponential| {
            exponential
                .result
                .of(&registers)
                .iter()
                .any(|value| !value.is_normal() && !value.is_nan())
        })
    }

    /// Evaluates in [`Wide`] numbers, which is slow.
    pub fn evaluate_widely(&self, player: usize, point: Point, out: &mut [f64]) {
        let mut plain = vec![0.0; self.registers];
        self.load(&mut plain, player, point);
        let mut registers: Vec<Wide> = plain.into_iter().map(Wide::from).collect();
        for &Instruction {
            operation,
            operands: [a, b],
            result,
        } in &self.instructions
        {
            let position = registers[b.start].value() as usize;
            match operation {
                Operation::Sum => {
                    let entries = registers[a.start..][..a.len].iter();
                    registers[result.start] = entries.fold(0.0.into(), |sum, &entry| {
                        Wide::apply(Operation::Add, sum, entry)
                    });
                    continue;
                }
                Operation::Entry => {
                    registers[result.start] = registers[a.start + position];
                    continue;
                }
                Operation::Spread => {
                    registers[result.start + position] = registers[a.start];
                    continue;
                }
                _ => {}
            }
            for k in 0..result.len {
                registers[result.start + k] =
                    Wide::apply(operation, registers[a.entry(k)], registers[b.entry(k)]);
            }
        }
        for (k, out) in out.iter_mut().enumerate() {
            *out = registers[self.result.entry(k)].value();
        }
    }

    fn registers_after(&self, player: usize, point: Point) -> Vec<f64> {
        let mut registers = vec![0.0; self.registers];
        self.load(&mut registers, player, point);
        for instruction in &self.instructions {
            instruction.run(&mut registers);
        }
        registers
    }

    #[inline]
    fn load_fixed(&self, registers: &mut [f64], player: usize) {
        let fixed = self.fixed.row(player.min(self.last_player));
        registers[..fixed.len()].copy_from_slice(fixed);
    }

    #[inline]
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
        match *self.result.of(registers) {
            [scalar] => out.fill(scalar),
            ref vector => out.copy_from_slice(vector),
        }
    }
}
