//! A point of the search.

use super::{System, Units};
use crate::numeric::magnitude;

/// A feasible point, with H there and a normal to W.
#[derive(Clone)]
pub struct Iterate {
    pub point: Vec<f64>,
    pub value: Vec<f64>,
    pub normal: Vec<f64>,
}

impl Iterate {
    /// u.
    pub fn free_variable(&self, units: &Units) -> Vec<f64> {
        (0..self.point.len())
            .map(|k| self.point[k] + self.normal[k] / units.normal[k])
            .collect()
    }

    /// Finds the normal that balances most of H, from what the projection takes off a short
    /// gradient step.
    pub fn guess_normal(&mut self, system: System, units: &Units) {
        const SHORT: f64 = 1e-4;
        let stepped: Vec<f64> = (0..self.point.len())
            .map(|k| self.point[k] - SHORT * self.value[k] / units.normal[k])
            .collect();
        let point = system.projected(&stepped);
        let value = system.map(&point);
        if magnitude(&value).is_finite() {
            let normal = (0..point.len())
                .map(|k| (stepped[k] - point[k]) * units.normal[k] / SHORT)
                .collect();
            *self = Self {
                point,
                value,
                normal,
            };
        }
    }
}
