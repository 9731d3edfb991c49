//! Vectors over n and at most four results, which are copied and have operators.

use std::array::from_fn;
use std::ops::{Add, Index, IndexMut, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

use super::Linear;

/// The most constraints in one job.
pub const MAX_RESULTS: usize = 4;
/// The number of coordinates of a vector: n, then the results.
pub const DIMENSION: usize = MAX_RESULTS + 1;
/// The largest magnitude of a stored integer. Products of two fit in 64 bits with room to spare.
pub const MAX_STORED: u64 = 1 << 26;

/// Coordinate 0 is n and coordinate i is the i-th result. Unused coordinates are zero.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(try_from = "[i64; DIMENSION]")]
pub struct Vector(pub [i64; DIMENSION]);

impl Linear for Vector {
    const MOST_RESULTS: usize = MAX_RESULTS;

    #[inline]
    fn coordinates(&self) -> &[i64] {
        &self.0
    }

    #[inline]
    fn from_fn(dimension: usize, mut coordinate: impl FnMut(usize) -> i64) -> Self {
        assert!(dimension <= DIMENSION, "a vector has at most {MAX_RESULTS} results");
        Self(from_fn(|axis| if axis < dimension { coordinate(axis) } else { 0 }))
    }
}

impl Vector {
    /// The origin.
    pub const ZERO: Self = Self([0; DIMENSION]);
    /// The form n, and the weight of one letter.
    pub const LENGTH: Self = Self::unit(0);

    /// The vector that starts with `leading` and is zero after it.
    #[inline]
    pub fn new(leading: &[i64]) -> Self {
        Self(from_fn(|i| leading.get(i).copied().unwrap_or(0)))
    }

    /// The unit vector along `axis`.
    pub const fn unit(axis: usize) -> Self {
        let mut coordinates = [0; DIMENSION];
        coordinates[axis] = 1;
        Self(coordinates)
    }

    /// The value of this form at `point`.
    #[inline]
    pub fn dot(self, point: Self) -> i64 {
        Linear::dot(&self, &point)
    }

    /// The value of this form at `point`, or `None` on overflow.
    #[inline]
    pub fn checked_dot(self, point: Self) -> Option<i64> {
        Linear::checked_dot(&self, &point)
    }

    /// The cross product over n and the first two results, or `None` on overflow.
    #[inline]
    pub(crate) fn checked_cross(self, other: Self) -> Option<Self> {
        let minor = |i: usize, j: usize| {
            self[i].checked_mul(other[j])?.checked_sub(self[j].checked_mul(other[i])?)
        };
        Some(Self::new(&[minor(1, 2)?, minor(2, 0)?, minor(0, 1)?]))
    }

    /// The cross product over n and the first two results: a form that is zero on both vectors.
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        self.checked_cross(other).expect("a cross product fits in 64 bits")
    }

    /// The greatest common divisor of the coordinates.
    #[inline]
    pub fn content(self) -> i64 {
        Linear::content(&self)
    }

    /// The shortest integer vector in the same direction.
    #[inline]
    pub fn primitive(self) -> Self {
        Linear::primitive(&self)
    }

    /// The sum of the magnitudes of the coordinates.
    #[inline]
    pub fn norm(self) -> i64 {
        Linear::norm(&self)
    }

    /// The axes on which the vector is not zero.
    #[inline]
    pub fn support(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..DIMENSION).filter(move |&i| self[i] != 0)
    }

    /// Moves result i to place `places[i]`, both counted from 0. The length stays.
    pub fn embed(self, places: &[usize]) -> Self {
        Linear::embed(&self, places)
    }
}

impl TryFrom<[i64; DIMENSION]> for Vector {
    type Error = String;

    fn try_from(coordinates: [i64; DIMENSION]) -> Result<Self, String> {
        coordinates.into_iter().try_for_each(check_stored)?;
        Ok(Self(coordinates))
    }
}

/// Refuses an integer too large to have been written by tsinv.
pub(crate) fn check_stored(value: i64) -> Result<(), String> {
    if value.unsigned_abs() > MAX_STORED {
        return Err(format!("the number {value} is past the limit of {MAX_STORED}"));
    }
    Ok(())
}

impl Index<usize> for Vector {
    type Output = i64;

    #[inline]
    fn index(&self, axis: usize) -> &i64 {
        &self.0[axis]
    }
}

impl IndexMut<usize> for Vector {
    #[inline]
    fn index_mut(&mut self, axis: usize) -> &mut i64 {
        &mut self.0[axis]
    }
}

impl Add for Vector {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.plus(&other)
    }
}

impl Sub for Vector {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.minus(&other)
    }
}

impl Neg for Vector {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul<i64> for Vector {
    type Output = Self;

    #[inline]
    fn mul(self, factor: i64) -> Self {
        self.times(factor)
    }
}
