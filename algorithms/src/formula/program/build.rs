//! From an expression to a program: each term gets its registers, and each operation an instruction.

use super::fixed::fixed_values;
use super::instruction::{Instruction, Place};
use super::timed::Timed;
use super::{Direction, Inputs, Program, Read};
use crate::formula::Term;
use crate::formula::expression::{Expressions, Kind};
use crate::formula::operation::Operation;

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
        let mut program = Self {
            fixed: fixed_values(expressions, &fixed, inputs),
            action,
            mean,
            timed,
            reads: Vec::new(),
            last_player: inputs.players - 1,
            instructions: Vec::with_capacity(varying.len()),
            direction: Direction::default(),
            comparisons: Vec::new(),
            exponentials: Vec::new(),
            result: Place::default(),
            registers,
        };
        for term in varying {
            places[term] = program.add(expressions, term, &places);
        }
        program.result = places[root];
        program.instructions.shrink_to_fit();
        program.reads.shrink_to_fit();
        program
    }

    /// Adds a term that depends on some action, and returns its place. `places` has those of the
    /// earlier terms.
    fn add(&mut self, expressions: &Expressions, term: Term, places: &[Place]) -> Place {
        let node = expressions.nodes[term];
        let place = match node.kind {
            Kind::Action => return self.action,
            Kind::Mean => return self.mean,
            _ => Place::claim(&mut self.registers, node.len),
        };
        match node.kind {
            Kind::Apply(operation, a, b) => {
                let mut instruction = Instruction::new(operation, [places[a], places[b]], place);
                // A term that has no place by now is not at hand.
                if let Some(higher) = expressions.higher_power(term)
                    && places[higher].len > 0
                {
                    instruction = instruction.below(places[higher]);
                }
                self.push(instruction, expressions.nodes[b].is_fixed());
            }
            Kind::Given { start, .. } => self.reads.push(Read { start, place }),
            Kind::Direction => {
                self.direction = Direction {
                    place,
                    first_instruction: self.instructions.len(),
                };
            }
            _ => unreachable!("no other kind of term depends on an action"),
        }
        place
    }

    fn push(&mut self, instruction: Instruction, is_second_operand_fixed: bool) {
        self.instructions.push(instruction);
        match instruction.operation {
            Operation::Less => self.comparisons.push(instruction),
            Operation::Exp => self.exponentials.push(instruction),
            Operation::Power if !is_second_operand_fixed => self.exponentials.push(instruction),
            _ => {}
        }
    }
}
