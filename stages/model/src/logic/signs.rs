//! Which results can be negative. Counts and widths cannot, and a formula over them is simpler.

use serde::{Deserialize, Serialize};

use crate::linear::Linear;

/// The results that are not known to be natural numbers, as a bit for each axis. Past the last
/// bit, all results share it.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Signs(u64);

fn bit(axis: usize) -> u64 {
    1 << axis.min(u64::BITS as usize - 1)
}

impl Signs {
    /// No result is negative.
    pub const NATURAL: Self = Self(0);
    /// Any result may be.
    pub const ANY: Self = Self(u64::MAX - 1);

    /// The results along these `axes` can be negative.
    pub fn negative(axes: impl IntoIterator<Item = usize>) -> Self {
        Self(axes.into_iter().fold(0, |bits, axis| bits | bit(axis)) & Self::ANY.0)
    }

    /// Whether the result along `axis` can be negative.
    pub fn can_be_negative(self, axis: usize) -> bool {
        axis > 0 && self.0 & bit(axis) != 0
    }

    /// The results that can be negative by either.
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// What it says of the results along `axes` alone.
    pub fn among(self, axes: impl IntoIterator<Item = usize>) -> Self {
        if self == Self::NATURAL { self } else { Self(self.0 & Self::negative(axes).0) }
    }

    /// The least value of `form`, if it is a single variable that has one: 1 for n, and 0 for a
    /// natural result.
    pub fn floor_of(self, form: &impl Linear) -> Option<i64> {
        let axis = form.support().next().filter(|_| form.norm() == 1)?;
        (!self.can_be_negative(axis)).then_some(i64::from(axis == 0))
    }

    /// The same with result i moved to place `places[i]`, both counted from 0.
    pub fn embed(self, places: &[usize]) -> Self {
        let negative = (1..).zip(places).filter(|&(axis, _)| self.can_be_negative(axis));
        Self::negative(negative.map(|(_, place)| place + 1))
    }
}
