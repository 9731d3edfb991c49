//! Affine functions with checked arithmetic, and systems of inequalities `row >= 0`.

use crate::limit::Limit;
use crate::linear::gcd;

/// The affine function `a·y + c`.
#[derive(Clone, Copy, Debug)]
pub struct Row<const N: usize> {
    pub a: [i64; N],
    pub c: i64,
}

/// `sum + a·b`.
#[inline]
pub fn add_product(sum: i64, a: i64, b: i64) -> Result<i64, Limit> {
    a.checked_mul(b).and_then(|product| product.checked_add(sum)).ok_or(Limit::Overflow)
}

impl<const N: usize> Row<N> {
    pub const ZERO: Self = Self { a: [0; N], c: 0 };

    /// `self + factor·other`.
    #[inline]
    pub fn plus(mut self, factor: i64, other: &Self) -> Result<Self, Limit> {
        for i in 0..N {
            self.a[i] = add_product(self.a[i], factor, other.a[i])?;
        }
        self.c = add_product(self.c, factor, other.c)?;
        Ok(self)
    }

    /// `factor·self + constant`.
    #[inline]
    pub fn scaled(&self, factor: i64, constant: i64) -> Result<Self, Limit> {
        Self { c: constant, ..Self::ZERO }.plus(factor, self)
    }

    /// Its value at `y`.
    #[inline]
    pub fn at(&self, y: &[i64; N]) -> Result<i64, Limit> {
        (0..N).try_fold(self.c, |sum, i| add_product(sum, self.a[i], y[i]))
    }

    /// The greatest common divisor of the coefficients.
    #[inline]
    pub fn content(&self) -> i64 {
        if self.a.iter().any(|&a| a == 1 || a == -1) { 1 } else { self.a.into_iter().fold(0, gcd) }
    }
}

/// What became of a set of rows when one was added.
pub enum Added<const N: usize> {
    Empty,
    Fine,
    /// This row must be zero.
    Equation(Row<N>),
}

/// Adds `row >= 0`, keeping one row for each direction. It is rounded first: over the integers,
/// 2·y - 3 >= 0 is y - 2 >= 0.
#[inline]
pub fn add_row<const N: usize>(rows: &mut Vec<Row<N>>, mut row: Row<N>) -> Added<N> {
    match row.content() {
        0 => return if row.c < 0 { Added::Empty } else { Added::Fine },
        1 => {}
        content => row = Row { a: row.a.map(|a| a / content), c: row.c.div_euclid(content) },
    }
    let opposite = row.a.map(i64::strict_neg);
    // With a row in the opposite direction, `a·y` has a range of `width + 1` values.
    let (mut same, mut width) = (None, i64::MAX);
    for (index, other) in rows.iter().enumerate() {
        if other.a == row.a {
            same = Some(index);
        } else if other.a == opposite {
            width = other.c.saturating_add(row.c);
        }
    }
    match same {
        Some(index) if rows[index].c <= row.c => return Added::Fine,
        Some(index) => rows[index] = row,
        None => rows.push(row),
    }
    match width {
        ..0 => Added::Empty,
        0 => Added::Equation(row),
        _ => Added::Fine,
    }
}
