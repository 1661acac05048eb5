//! The part of an array that a name's indices choose.

use std::sync::Arc;

use super::{Expander, Halt};
use crate::formula::Term;
use crate::formula::series::{MovingIndex, Series};
use crate::formula::syntax::Syntax;

/// A name where it is used.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub name: &'a str,
    pub indices: &'a [Syntax],
    pub column: usize,
}

/// Consecutive entries of an array.
pub struct Slice {
    pub start: usize,
    pub len: usize,
}

/// What some indices choose.
struct Selection {
    /// The part, if all moving indices are 0.
    slice: Slice,
    moving: Vec<MovingIndex>,
}

impl Expander<'_> {
    /// The part of an array of this `shape` that the indices choose, at all times alike.
    pub(super) fn slice(&mut self, used: Use, shape: &[usize]) -> Result<Slice, Halt> {
        let Selection { slice, moving } = self.select(used, shape)?;
        if !moving.is_empty() {
            let name = used.name;
            let message = format!(
                "an index of `{name}` cannot depend on `t`; multiply by a table that does, as \
                 in sum(A[floor(t) % 2, j] * {name}[j] for j in …)"
            );
            return Err(Halt::at(used.column, message));
        }
        Ok(slice)
    }

    /// The part of `values` that the indices choose.
    pub(super) fn constants(
        &mut self,
        used: Use,
        shape: &[usize],
        values: &Arc<[f64]>,
    ) -> Result<Term, Halt> {
        let Selection {
            slice: Slice { start, len },
            moving,
        } = self.select(used, shape)?;
        if moving.is_empty() {
            return Ok(self.all.constants(&values[start..start + len]));
        }
        let series = Series {
            name: used.name.into(),
            values: values.clone(),
            start,
            indices: moving,
        };
        Ok(self.all.series(series, len))
    }

    /// Each index leaves one dimension less.
    fn select(&mut self, used: Use, shape: &[usize]) -> Result<Selection, Halt> {
        let name = used.name;
        if let Some(extra) = used.indices.get(shape.len()) {
            let most = [
                "no index",
                "one index",
                "two indices",
                "three indices",
                "four indices",
            ][shape.len()];
            return Err(Halt::at(
                extra.column,
                format!("`{name}` takes {most}; remove this one"),
            ));
        }
        let mut slice = Slice {
            start: 0,
            len: shape.iter().product(),
        };
        let mut moving = Vec::new();
        for (index, &extent) in used.indices.iter().zip(shape) {
            slice.len /= extent;
            let term = self.expand(index)?;
            let node = self.all.nodes[term];
            if node.moves && !node.varies && node.len == 1 {
                moving.push(MovingIndex {
                    term,
                    extent,
                    stride: slice.len,
                });
                continue;
            }
            let value = self.whole_value_of(term, index.column)?;
            if !(0.0..extent as f64).contains(&value) {
                let message = format!(
                    "this index of `{name}` is {value}{}, which is out of range; it must be \
                     from 0 to {}",
                    self.whereabouts(),
                    extent - 1
                );
                return Err(Halt::at(index.column, message));
            }
            slice.start += value as usize * slice.len;
        }
        Ok(Selection { slice, moving })
    }
}
