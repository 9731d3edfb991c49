//! The linear model, from definitions as 0.2.0 has them.

use std::ops::RangeInclusive;

use tsinv_model::{Definition, Given, internal};

use crate::linear::model::Request;
use crate::linear::rules::Counts;
use crate::linear::{LinearModel, ModelError};

impl LinearModel {
    /// The model of the series of this `length` that lie in `range` and that `given` allows, with a
    /// result for each of `constraints`. The range may be far wider than `given` can state.
    pub fn new(
        constraints: &[(&str, &Definition)],
        given: &Given,
        range: RangeInclusive<i64>,
        length: usize,
    ) -> Result<Self, ModelError> {
        let working = |&(name, old): &(_, &Definition)| (name, old.clone().into());
        let constraints: Vec<(&str, internal::Definition)> =
            constraints.iter().map(working).collect();
        let (constraints, counts) = (&constraints[..], Counts::default());
        Self::of(&Request { constraints, edges: &[], given, range, length, counts })
    }
}
