//! The weights by which players mix what they hear.
//!
//! W_ij is the weight that player i gives to what it hears from j, so that mixing is v ← W v.

use crate::Graph;

/// What a variant needs of its weights W.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mixing {
    /// Each row sums to 1, so that a player takes an average.
    RowStochastic,
    /// Each column sums to 1, so that mixing keeps the total.
    ColumnStochastic,
    /// Both.
    DoublyStochastic,
    /// W_ij = W_ji, as the weights of a Laplacian are. The diagonal does not count.
    Symmetric,
}

/// The matrix W on the links of a graph.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// For each player i: W_ii, and then W_ij for each of its senders j, ascending.
    pub rows: Vec<Vec<f64>>,
}

impl Weights {
    /// `weight(i, j)` is asked for each player with itself, and with each of its senders.
    pub fn from_fn(graph: &Graph, weight: impl Fn(usize, usize) -> f64) -> Self {
        let row = |i: usize| {
            let senders = graph.senders(i).iter().map(|&j| j as usize);
            std::iter::once(i)
                .chain(senders)
                .map(|j| weight(i, j))
                .collect()
        };
        Self {
            rows: (0..graph.players()).map(row).collect(),
        }
    }

    /// Gives each player the weight that is left of 1 in its row.
    pub fn with_the_rest_as_own(mut self) -> Self {
        for row in &mut self.rows {
            row[0] = 1.0 - row[1..].iter().sum::<f64>();
        }
        self
    }

    /// W_ij. It is 0 if j is neither i nor one of its senders.
    #[inline]
    pub fn at(&self, graph: &Graph, i: usize, j: usize) -> f64 {
        if i == j {
            return self.rows[i][0];
        }
        graph
            .senders(i)
            .binary_search(&(j as u32))
            .map_or(0.0, |position| self.rows[i][1 + position])
    }
}
