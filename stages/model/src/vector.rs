//! Integer vectors over (n, R1, R2, ...). One type serves as a point, as the weight of an arc and
//! as a linear form. Its arithmetic never wraps, whatever the build profile.

use std::array::from_fn;
use std::ops::{Add, Index, IndexMut, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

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

/// The greatest common divisor, which is never negative; `gcd(0, 0)` is 0.
#[inline]
pub fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.strict_abs()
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
        (0..DIMENSION).fold(0, |sum: i64, i| sum.strict_add(self[i].strict_mul(point[i])))
    }

    /// The value of this form at `point`, or `None` on overflow.
    #[inline]
    pub fn checked_dot(self, point: Self) -> Option<i64> {
        (0..DIMENSION).try_fold(0, |sum: i64, i| sum.checked_add(self[i].checked_mul(point[i])?))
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
        self.0.into_iter().fold(0, gcd)
    }

    /// The shortest integer vector in the same direction.
    #[inline]
    pub fn primitive(self) -> Self {
        match self.content() {
            0 | 1 => self,
            content => Self(self.0.map(|x| x / content)),
        }
    }

    /// The sum of the magnitudes of the coordinates.
    #[inline]
    pub fn norm(self) -> i64 {
        self.0.into_iter().fold(0, |sum: i64, x| sum.strict_add(x.strict_abs()))
    }

    /// The axes on which the vector is not zero.
    #[inline]
    pub fn support(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..DIMENSION).filter(move |&i| self[i] != 0)
    }

    /// Moves result i to place `places[i]`, both counted from 0. The length stays.
    pub fn embed(self, places: &[usize]) -> Self {
        let mut moved = Self::new(&[self[0]]);
        for (result, &place) in places.iter().enumerate() {
            moved[place + 1] = self[result + 1];
        }
        moved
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
        Self(from_fn(|i| self[i].strict_add(other[i])))
    }
}

impl Sub for Vector {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self[i].strict_sub(other[i])))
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
        Self(self.0.map(|x| x.strict_mul(factor)))
    }
}
