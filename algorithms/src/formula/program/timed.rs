//! The part of a program that depends on the time, but on no action. It runs before the rest.

use super::rounding::{SIZE_OF_TIME, hand_on_sizes, whole_ratio};
use super::{Instruction, Place};
use crate::formula::Term;
use crate::formula::expression::{Expressions, Kind};
use crate::formula::operation::Operation;
use crate::formula::series::Series;

pub struct Timed {
    steps: Vec<Step>,
}

enum Step {
    LoadTime(Place),
    Compute(Instruction),
    /// A floor or a remainder, which rounding could put on the wrong side of a jump.
    Jump(Instruction),
    LookUp {
        series: Series,
        /// Where each of its moving indices is.
        indices: Vec<Place>,
        result: Place,
    },
}

impl Timed {
    /// Gives each of `terms` its place, after the `registers` that are taken.
    pub fn new(
        expressions: &Expressions,
        terms: &[Term],
        places: &mut [Place],
        registers: &mut usize,
    ) -> Self {
        let mut steps = Vec::new();
        for &term in terms {
            let node = expressions.nodes[term];
            let result = Place::claim(registers, node.len);
            places[term] = result;
            steps.push(match node.kind {
                Kind::Apply(operation, a, b) => {
                    let instruction = Instruction::new(operation, [places[a], places[b]], result);
                    match operation {
                        Operation::Floor | Operation::Remainder => Step::Jump(instruction),
                        _ => Step::Compute(instruction),
                    }
                }
                Kind::Series(position) => {
                    let series = expressions.series[position].clone();
                    let indices = series
                        .indices
                        .iter()
                        .map(|index| places[index.term])
                        .collect();
                    Step::LookUp {
                        series,
                        indices,
                        result,
                    }
                }
                _ => Step::LoadTime(result),
            });
        }
        Self { steps }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<Step>()
    }

    pub fn has_series(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::LookUp { .. }))
    }

    /// The error says which index is wrong at this time.
    #[inline(never)]
    pub fn run(&self, registers: &mut [f64], time: f64) -> Result<(), String> {
        for (position, step) in self.steps.iter().enumerate() {
            let earlier = &self.steps[..position];
            match step {
                Step::LoadTime(place) => place.load(registers, &[time]),
                Step::Compute(instruction) => instruction.run(registers),
                Step::Jump(instruction) => jump(instruction, earlier, registers),
                Step::LookUp {
                    series,
                    indices,
                    result,
                } => {
                    let values = indices.iter().map(|index| {
                        let earlier_registers = &registers[..result.start];
                        whole_number(index.start, earlier, earlier_registers)
                            .unwrap_or(registers[index.start])
                    });
                    let start = series.start_at(values, time)?;
                    result.load(registers, &series.values[start..start + result.len]);
                }
            }
        }
        Ok(())
    }
}

/// Runs a floor or a remainder. An argument that is within rounding of a jump is on it.
fn jump(instruction: &Instruction, earlier: &[Step], registers: &mut [f64]) {
    let [first, second] = instruction.operands;
    let (known, results) = registers.split_at_mut(instruction.result.start);
    for (k, result) in results[..instruction.result.len].iter_mut().enumerate() {
        let [a, b] = [first.entry(k), second.entry(k)];
        let on_jump = if instruction.operation == Operation::Floor {
            whole_number(a, earlier, known)
        } else {
            let sizes_of_operands = || {
                let all = sizes(earlier, known);
                [all[a], all[b]]
            };
            whole_ratio(known[a], known[b], sizes_of_operands).map(|_| 0.0)
        };
        *result = on_jump.unwrap_or_else(|| instruction.operation.apply(known[a], known[b]));
    }
}

/// The whole number that a register holds up to rounding, if it does.
fn whole_number(register: usize, earlier: &[Step], registers: &[f64]) -> Option<f64> {
    let sizes_of_operands = || [sizes(earlier, registers)[register], 1.0];
    whole_ratio(registers[register], 1.0, sizes_of_operands)
}

/// The size of each register after these steps.
#[cold]
fn sizes(steps: &[Step], registers: &[f64]) -> Vec<f64> {
    let mut sizes: Vec<f64> = registers.iter().map(|value| value.abs()).collect();
    for step in steps {
        match step {
            Step::LoadTime(place) => sizes[place.start] *= SIZE_OF_TIME,
            Step::Compute(instruction) | Step::Jump(instruction) => {
                hand_on_sizes(instruction, registers, &mut sizes)
            }
            Step::LookUp { .. } => {}
        }
    }
    sizes
}
