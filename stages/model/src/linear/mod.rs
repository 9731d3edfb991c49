//! Integer vectors over (n, R1, R2, ...), with n first. One serves as a point, as the weight of an
//! arc and as a linear form. Their arithmetic never wraps, whatever the build profile.
//!
//! A [`Form`](form::Form) has any dimension. A [`Vector`](vector::Vector) is the same for at most
//! four results, and needs no allocation. All arithmetic is written once, in [`Linear`].

pub mod form;
pub mod polynomial;
pub mod vector;

use std::fmt::Debug;
use std::hash::Hash;

/// The greatest common divisor, which is never negative; `gcd(0, 0)` is 0.
#[inline]
pub fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.strict_abs()
}

/// Coordinate 0 is n and coordinate i is the i-th result. The default is zero.
pub trait Linear: Clone + Debug + Default + Ord + Hash {
    /// The most results that it can hold.
    const MOST_RESULTS: usize = usize::MAX;

    /// Its first coordinates. All further ones are zero.
    fn coordinates(&self) -> &[i64];

    /// The vector whose first `dimension` coordinates are given by `coordinate`.
    fn from_fn(dimension: usize, coordinate: impl FnMut(usize) -> i64) -> Self;

    /// The vector that starts with `leading` and is zero after it.
    #[inline]
    fn from_slice(leading: &[i64]) -> Self {
        Self::from_fn(leading.len(), |axis| leading[axis])
    }

    /// The unit vector along `axis`.
    #[inline]
    fn unit(axis: usize) -> Self {
        Self::from_fn(axis + 1, |other| i64::from(other == axis))
    }

    /// The coordinate along `axis`.
    #[inline]
    fn at(&self, axis: usize) -> i64 {
        self.coordinates().get(axis).copied().unwrap_or(0)
    }

    /// The same vector with `value` along `axis`.
    #[inline]
    fn with(&self, axis: usize, value: i64) -> Self {
        let dimension = self.coordinates().len().max(axis + 1);
        Self::from_fn(dimension, |other| if other == axis { value } else { self.at(other) })
    }

    /// Applies `change`, which leaves zero as it is, to each coordinate.
    #[inline]
    fn map(&self, change: impl Fn(i64) -> i64) -> Self {
        Self::from_fn(self.coordinates().len(), |axis| change(self.at(axis)))
    }

    /// The sum.
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let dimension = self.coordinates().len().max(other.coordinates().len());
        Self::from_fn(dimension, |axis| self.at(axis).strict_add(other.at(axis)))
    }

    /// The difference.
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        let dimension = self.coordinates().len().max(other.coordinates().len());
        Self::from_fn(dimension, |axis| self.at(axis).strict_sub(other.at(axis)))
    }

    /// The multiple.
    #[inline]
    fn times(&self, factor: i64) -> Self {
        self.map(|x| x.strict_mul(factor))
    }

    /// The value of this form at `point`, or `None` on overflow.
    #[inline]
    fn checked_dot(&self, point: &Self) -> Option<i64> {
        let mut terms = self.coordinates().iter().zip(point.coordinates());
        terms.try_fold(0, |sum: i64, (&a, &x)| sum.checked_add(a.checked_mul(x)?))
    }

    /// The value of this form at `point`.
    #[inline]
    fn dot(&self, point: &Self) -> i64 {
        self.checked_dot(point).expect("the value of a form fits in 64 bits")
    }

    /// The greatest common divisor of the coordinates.
    #[inline]
    fn content(&self) -> i64 {
        self.coordinates().iter().copied().fold(0, gcd)
    }

    /// The shortest integer vector in the same direction.
    #[inline]
    fn primitive(&self) -> Self {
        match self.content() {
            0 | 1 => self.clone(),
            content => self.map(|x| x / content),
        }
    }

    /// The sum of the magnitudes of the coordinates.
    #[inline]
    fn norm(&self) -> i64 {
        self.coordinates().iter().fold(0, |sum: i64, x| sum.strict_add(x.strict_abs()))
    }

    /// The axes on which the vector is not zero.
    #[inline]
    fn support(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.coordinates().len()).filter(|&axis| self.at(axis) != 0)
    }

    /// Moves result i to place `places[i]`, both counted from 0. The length stays.
    fn embed(&self, places: &[usize]) -> Self {
        let dimension = places.iter().max().map_or(1, |last| last + 2);
        Self::from_fn(dimension, |axis| match places.iter().position(|place| place + 1 == axis) {
            Some(result) => self.at(result + 1),
            None if axis == 0 => self.at(0),
            None => 0,
        })
    }
}
