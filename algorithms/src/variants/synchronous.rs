//! The synchronous counterpart of Algorithm 1: the same push-sum in lock-step, with α = ρ(round).

use super::non_adaptive::NonAdaptive;
use crate::prelude::*;

pub struct Synchronous(NonAdaptive);

impl Variant for Synchronous {
    const ABOUT: About = About::new(
        "synchronous",
        "Push-sum in rounds that wait for the slowest message.",
    )
    .in_lock_step();
    type Params = <NonAdaptive as Variant>::Params;

    fn params(keys: &mut Keys) -> Self::Params {
        NonAdaptive::params(keys)
    }

    fn start(params: &Self::Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        Self(NonAdaptive::start(params, me, opening))
    }

    fn update(&mut self, params: &Self::Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.0.update(params, me, mail)
    }

    fn push_sum(&self) -> Option<&PushSum> {
        self.0.push_sum()
    }

    fn matrix_form(params: &Self::Params) -> Option<MatrixForm> {
        NonAdaptive::matrix_form(params)
    }
}
