//! Vectors of any dimension.

use std::ops::Index;
use std::sync::Arc;

use super::Linear;

/// A vector over n and any number of results. A clone shares its coordinates, so the many arcs of
/// an automaton that have one weight store it once.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form(Arc<[i64]>);

impl Form {
    /// The coordinates of the first `count` results.
    pub fn results(&self, count: usize) -> Vec<i64> {
        (1..=count).map(|axis| self.at(axis)).collect()
    }
}

impl Linear for Form {
    #[inline]
    fn coordinates(&self) -> &[i64] {
        &self.0
    }

    /// Zeros at the end are left out, so that equal forms are stored alike.
    fn from_fn(dimension: usize, coordinate: impl FnMut(usize) -> i64) -> Self {
        let all: Vec<i64> = (0..dimension).map(coordinate).collect();
        let used = all.iter().rposition(|&x| x != 0).map_or(0, |last| last + 1);
        Self(all[..used].into())
    }
}

impl Index<usize> for Form {
    type Output = i64;

    #[inline]
    fn index(&self, axis: usize) -> &i64 {
        self.0.get(axis).unwrap_or(&0)
    }
}
