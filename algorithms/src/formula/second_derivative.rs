//! How a player's gradient F changes with its own action, while the mean is held fixed.
//!
//! That is the Jacobian ∂F/∂x, which Newton's method needs for a response. It comes from the same
//! rules as the gradient itself:
//!
//! - If each F_l depends on x_l alone, the Jacobian is diagonal. Its diagonal is the derivative of
//!   Σ_l F_l.
//! - Otherwise, the derivative of ⟨v, F⟩ is vᵀ ∂F/∂x, for a direction v. Each unit vector v gives
//!   one row.

use super::Term;
use super::expression::{Expressions, Kind};
use super::operation::Operation;

/// How a gradient depends on the own action.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Each F_l depends on x_l alone.
    pub is_separable: bool,
    /// F is affine in x, as it is for a quadratic cost.
    pub is_affine: bool,
}

impl Expressions {
    /// Reads the shape off the operations of `gradient`. It may miss one that only algebra shows.
    pub fn shape_of(&self, gradient: Term) -> Shape {
        use Operation::{Add, Divide, Entry, Keep, Multiply, Spread, Subtract, Sum};
        let mut shape = Shape {
            is_separable: true,
            is_affine: true,
        };
        let mut has_action = vec![false; gradient + 1];
        for term in self.needed(&[gradient], |_| true) {
            let Kind::Apply(operation, a, b) = self.nodes[term].kind else {
                has_action[term] = self.nodes[term].kind == Kind::Action;
                continue;
            };
            has_action[term] = has_action[a] || has_action[b];
            if !has_action[term] {
                continue;
            }
            shape.is_separable &= !matches!(operation, Sum | Entry | Spread);
            shape.is_affine &= match operation {
                Add | Subtract | Sum | Entry | Spread => true,
                Multiply => !(has_action[a] && has_action[b]),
                Divide => !has_action[b],
                Keep => !has_action[a],
                _ => false,
            };
        }
        shape
    }

    /// The Jacobian's diagonal if the gradient is separable, and otherwise its row for
    /// [`Kind::Direction`]. `None` if the gradient does not change with the action.
    pub fn second_derivative(
        &mut self,
        gradient: Term,
        shape: Shape,
        dimension: usize,
    ) -> Option<Term> {
        let weighted = if shape.is_separable {
            gradient
        } else {
            let direction = self.add(Kind::Direction, dimension);
            self.apply(Operation::Multiply, direction, gradient)
        };
        let total = self.apply(Operation::Sum, weighted, weighted);
        self.derivative(total, None)
    }
}
