//! Slow ways to evaluate a program, for the few points at which the plain way fails.

use super::instruction::Instruction;
use super::{Point, Program};
use crate::formula::operation::Operation;
use crate::formula::wide::Wide;

impl Program {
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
            ..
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
        super::run(&self.instructions, &mut registers);
        registers
    }
}
