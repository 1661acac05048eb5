//! The part of a program that depends on the time, but on no action. It runs before the rest.

use super::{Instruction, Place};
use crate::formula::expression::{Expressions, Kind, Term};
use crate::formula::series::Series;

pub struct Timed {
    steps: Vec<Step>,
}

enum Step {
    LoadTime(Place),
    Compute(Instruction),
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
                    Step::Compute(Instruction::new(operation, [places[a], places[b]], result))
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

    pub fn has_series(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::LookUp { .. }))
    }

    /// The error says which index is wrong at this time.
    #[inline(never)]
    pub fn run(&self, registers: &mut [f64], time: f64) -> Result<(), String> {
        for step in &self.steps {
            match step {
                Step::LoadTime(place) => place.load(registers, &[time]),
                Step::Compute(instruction) => instruction.run(registers),
                Step::LookUp {
                    series,
                    indices,
                    result,
                } => {
                    let values = indices.iter().map(|index| registers[index.start]);
                    let start = series.start_at(values, time)?;
                    result.load(registers, &series.values[start..start + result.len]);
                }
            }
        }
        Ok(())
    }
}
