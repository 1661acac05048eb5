//! The numbers that a measure can read.

use crate::formula::scope::Per;
use crate::formula::scope::{Meaning, Scope};
use crate::formula::symbols::Symbols;

/// The numbers that are given to a measure lie one after another, in the order of these blocks.
#[derive(Clone, Copy, PartialEq)]
pub enum Block {
    Actions,
    Equilibrium,
    Start,
    Costs,
    CostsAtEquilibrium,
    Regrets,
}

impl Block {
    pub const ALL: [Self; 6] = [
        Self::Actions,
        Self::Equilibrium,
        Self::Start,
        Self::Costs,
        Self::CostsAtEquilibrium,
        Self::Regrets,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Actions => "x",
            Self::Equilibrium => "x_star",
            Self::Start => "x_start",
            Self::Costs => "costs",
            Self::CostsAtEquilibrium => "costs_star",
            Self::Regrets => "regrets",
        }
    }

    fn per(self) -> Per {
        match self {
            Self::Costs | Self::CostsAtEquilibrium | Self::Regrets => Per::Player,
            Self::Actions | Self::Equilibrium | Self::Start => Per::Entry,
        }
    }

    pub fn add_to(self, scope: &mut Scope, symbols: &Symbols) {
        let meaning = Meaning::Given {
            start: self.start(symbols),
            per: self.per(),
        };
        scope.add(self.name(), meaning);
    }

    pub fn needs_equilibrium(self) -> bool {
        matches!(
            self,
            Self::Equilibrium | Self::CostsAtEquilibrium | Self::Regrets
        )
    }

    pub fn needs_costs(self) -> bool {
        matches!(self, Self::Costs | Self::CostsAtEquilibrium | Self::Regrets)
    }

    pub fn len(self, symbols: &Symbols) -> usize {
        symbols.shape(self.per()).iter().product()
    }

    pub fn start(self, symbols: &Symbols) -> usize {
        Self::ALL
            .into_iter()
            .take_while(|&block| block != self)
            .map(|block| block.len(symbols))
            .sum()
    }
}
