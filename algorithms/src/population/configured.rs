//! A variant together with its settings.

use std::ops::Range;
use std::sync::Arc;

use super::states::States;
use super::{Algorithm, Population};
use crate::player::World;
use crate::settings::Trouble;
use crate::{About, Analysis, MatrixForm, Variant};

/// The [`Algorithm`] of a variant `V`.
pub struct Configured<V: Variant> {
    pub params: V::Params,
    pub about: About,
    /// The remedies that it named while it read its settings.
    pub advice: Vec<(Trouble, &'static str)>,
}

impl<V: Variant> Algorithm for Configured<V> {
    fn about(&self) -> About {
        self.about
    }

    fn matrix_form(&self) -> Option<MatrixForm> {
        V::matrix_form(&self.params)
    }

    fn analysis(&self) -> Option<Analysis> {
        V::analysis(&self.params)
    }

    fn remedy(&self, trouble: Trouble) -> Option<&'static str> {
        self.advice
            .iter()
            .rfind(|(known, _)| *known == trouble)
            .map(|(_, remedy)| *remedy)
    }

    fn start(
        self: Arc<Self>,
        world: &World,
        actions: Vec<f64>,
        players: Range<usize>,
    ) -> Box<dyn Population> {
        Box::new(States::start(self, world, actions, players))
    }
}
