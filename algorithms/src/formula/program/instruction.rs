//! One step of a program: an operation on registers.

use super::power::power;
use crate::formula::operation::{Operation, compute, entry_by_entry};

/// Where a value lies among the registers.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub start: usize,
    pub len: usize,
}

impl Place {
    /// The next `len` registers, after the `used` ones.
    pub fn claim(used: &mut usize, len: usize) -> Self {
        let start = *used;
        *used += len;
        Self { start, len }
    }

    #[inline]
    pub fn of(self, registers: &[f64]) -> &[f64] {
        &registers[self.start..self.start + self.len]
    }

    /// The register of entry k. A scalar goes with every entry.
    pub fn entry(self, k: usize) -> usize {
        self.start + k.min(self.len - 1)
    }

    /// Copies `values` to the start of this place.
    #[inline]
    pub fn load(self, registers: &mut [f64], values: &[f64]) {
        // A copy of unknown length is a call of a function, which is slow for one number.
        match *values {
            [] => {}
            [only] => registers[self.start] = only,
            _ => registers[self.start..self.start + values.len()].copy_from_slice(values),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub operation: Operation,
    pub operands: [Place; 2],
    pub result: Place,
    shortcut: Shortcut,
}

/// A quicker way to an instruction's result. It is chosen once, when the program is made.
#[derive(Clone, Copy)]
enum Shortcut {
    None,
    /// All three places are single numbers. The commonest operations are told apart already here.
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Scalar,
    /// The result is a^(b − 1), and a^b starts at this register.
    Lower {
        higher_power: usize,
    },
}

impl Instruction {
    pub fn new(operation: Operation, operands: [Place; 2], result: Place) -> Self {
        let [a, b] = operands;
        let is_scalar = [a.len, b.len, result.len] == [1; 3];
        let shortcut = match operation {
            _ if !is_scalar => Shortcut::None,
            Operation::Add => Shortcut::Add,
            Operation::Subtract => Shortcut::Subtract,
            Operation::Multiply => Shortcut::Multiply,
            Operation::Divide => Shortcut::Divide,
            Operation::Power => Shortcut::Power,
            _ => Shortcut::Scalar,
        };
        Self {
            operation,
            operands,
            result,
            shortcut,
        }
    }

    /// The same power, taken from the next higher one. A division is far cheaper than a power.
    pub fn below(self, higher_power: Place) -> Self {
        let shortcut = Shortcut::Lower {
            higher_power: higher_power.start,
        };
        Self { shortcut, ..self }
    }

    #[inline(always)]
    pub fn run(&self, registers: &mut [f64]) {
        let a = self.operands[0].start;
        let b = self.operands[1].start;
        registers[self.result.start] = match self.shortcut {
            Shortcut::Add => registers[a] + registers[b],
            Shortcut::Subtract => registers[a] - registers[b],
            Shortcut::Multiply => registers[a] * registers[b],
            Shortcut::Divide => registers[a] / registers[b],
            Shortcut::Power => power(registers[a], registers[b]),
            Shortcut::Lower { higher_power } if self.result.len == 1 => {
                lower_power(registers[higher_power], registers[a], registers[b])
            }
            Shortcut::Scalar => self.operation.apply(registers[a], registers[b]),
            Shortcut::Lower { higher_power } => return self.lower_vector(higher_power, registers),
            Shortcut::None => return self.run_on_vectors(registers),
        };
    }

    #[inline(always)]
    fn run_on_vectors(&self, registers: &mut [f64]) {
        let (earlier, rest) = registers.split_at_mut(self.result.start);
        let a = self.operands[0].of(earlier);
        let b = self.operands[1].of(earlier);
        let out = &mut rest[..self.result.len];
        match self.operation {
            Operation::Power => entry_by_entry(a, b, out, power),
            operation => compute(operation, a, b, out),
        }
    }

    fn lower_vector(&self, higher_power: usize, registers: &mut [f64]) {
        let [base, exponent] = self.operands;
        for k in 0..self.result.len {
            registers[self.result.start + k] = lower_power(
                registers[higher_power + k],
                registers[base.entry(k)],
                registers[exponent.entry(k)],
            );
        }
    }

    /// Whether its two operands are equal in some entry.
    #[inline]
    pub fn is_tied(&self, registers: &[f64]) -> bool {
        let [a, b] = self.operands;
        match self.shortcut {
            Shortcut::Scalar => registers[a.start] == registers[b.start],
            _ => self.ties(registers).next().is_some(),
        }
    }

    /// The result's registers whose two operands are equal.
    pub fn ties(&self, registers: &[f64]) -> impl Iterator<Item = usize> {
        let [a, b] = self.operands;
        (0..self.result.len)
            .filter(move |&k| registers[a.entry(k)] == registers[b.entry(k)])
            .map(|k| self.result.start + k)
    }
}

/// base^exponent, given the next `higher` power. That is of no use if it has lost its digits, as it
/// has for a base of 0.
#[inline]
fn lower_power(higher: f64, base: f64, exponent: f64) -> f64 {
    if higher.is_normal() && base.is_normal() {
        higher / base
    } else {
        power(base, exponent)
    }
}
