//! The integer points of a polyhedron that lie on a lattice.
//!
//! A region is `{x(y) : y integer, every row(y) >= 0}` with `x` affine. Equations and congruences
//! are absorbed by changing `x`, so only inequalities remain, and the [Omega test](omega)
//! finds a point. All arithmetic is checked.
//!
//! Start with (n, R) = (y0, y1) and the row n - 2·R - 1 >= 0. The congruence "n is even" replaces y0
//! by 2·y0. Then (n, R) = (2·y0, y1), and the row, rounded, is y0 - y1 - 1 >= 0.

mod omega;

use std::array::from_fn;

use self::omega::solve;
use super::row::{Added, Row, add_product, add_row};
use crate::limit::{Budget, Limit};
use crate::linear::gcd;

/// The room left for further rows when rows are copied, as a copy is usually narrowed next.
const SPARE_ROWS: usize = 2;
/// The size of an entry past which the basis of a lattice is shortened.
const SKEWED: u64 = 1 << 9;

/// A convex set of lattice points in `N` dimensions. Methods that narrow it return `false` when
/// they notice that it has become empty, after which it must be dropped.
#[derive(Debug)]
pub struct Region<const N: usize> {
    x: [Row<N>; N],
    rows: Vec<Row<N>>,
}

impl<const N: usize> Clone for Region<N> {
    fn clone(&self) -> Self {
        let mut rows = Vec::with_capacity(self.rows.len() + SPARE_ROWS);
        rows.extend_from_slice(&self.rows);
        Self { x: self.x, rows }
    }
}

impl<const N: usize> Region<N> {
    /// All integer points.
    pub fn everything() -> Self {
        Self { x: from_fn(|i| Row { a: from_fn(|j| i64::from(i == j)), c: 0 }), rows: Vec::new() }
    }

    /// The integer points at which all `rows` are at least zero.
    pub fn bounded_by(rows: &[Row<N>]) -> Self {
        Self { rows: rows.to_vec(), ..Self::everything() }
    }

    /// `form` as a function of the region's own coordinates.
    #[inline]
    pub fn row(&self, form: &[i64]) -> Result<Row<N>, Limit> {
        form.iter().zip(&self.x).try_fold(Row::ZERO, |sum, (&a, x)| sum.plus(a, x))
    }

    /// Keeps the points where `row >= 0`.
    pub fn bound(&mut self, row: Row<N>) -> Result<bool, Limit> {
        match add_row(&mut self.rows, row) {
            Added::Empty => Ok(false),
            Added::Fine => Ok(true),
            Added::Equation(row) => self.divide(row, 0),
        }
    }

    /// Keeps the points where `row` is a multiple of `modulus`; with 0, where it is zero.
    pub fn divide(&mut self, mut row: Row<N>, modulus: i64) -> Result<bool, Limit> {
        if modulus > 0 {
            row = Row { a: row.a.map(|a| least_residue(a, modulus)), c: row.c.rem_euclid(modulus) };
        }
        let Some(pivot) = self.isolate(&mut row)? else { return Ok(row.c == 0) };
        let shared = gcd(row.a[pivot], modulus);
        if row.c % shared != 0 {
            return Ok(false);
        }
        // The solutions of a·y + c = 0 modulo `step` are `offset` plus the multiples of `step`.
        let (a, c, step) = (row.a[pivot] / shared, row.c / shared, modulus / shared);
        let offset = add_product(0, inverse(a, step), c.strict_neg())?;
        let offset = offset.checked_rem_euclid(step).unwrap_or(offset);
        for other in self.x.iter_mut().chain(&mut self.rows) {
            other.c = add_product(other.c, other.a[pivot], offset)?;
            other.a[pivot] = add_product(0, other.a[pivot], step)?;
        }
        self.straighten()?;
        self.round_rows()
    }

    /// Shortens the vectors of the lattice's basis, and its origin, if some have grown long. Each
    /// congruence skews the basis, and a few large moduli would otherwise end in an overflow.
    fn straighten(&mut self) -> Result<(), Limit> {
        let mut changed = self.x.iter().flat_map(|row| row.a).any(|a| a.unsigned_abs() > SKEWED);
        while std::mem::take(&mut changed) {
            for long in 0..=N {
                for short in (0..N).filter(|&short| short != long) {
                    changed |= self.shorten(long, short)?;
                }
            }
        }
        Ok(())
    }

    /// Takes basis vector `short` off vector `long` as often as it fits along it, and says whether it
    /// did. Vector N is the origin. This changes the coordinates, so no point is lost or gained.
    fn shorten(&mut self, long: usize, short: usize) -> Result<bool, Limit> {
        let entry = |row: &Row<N>, i: usize| i128::from(*row.a.get(i).unwrap_or(&row.c));
        let along_short = |i: usize| {
            let mut terms = self.x.iter().map(|row| entry(row, i) * entry(row, short));
            terms.try_fold(0, i128::checked_add).ok_or(Limit::Overflow)
        };
        let times = along_short(long)?.checked_div(along_short(short)?).unwrap_or(0);
        let factor = i64::try_from(-times).map_err(|_| Limit::Overflow)?;
        for row in self.x.iter_mut().chain(&mut self.rows).filter(|_| factor != 0) {
            let step = row.a[short];
            let entry = row.a.get_mut(long).unwrap_or(&mut row.c);
            *entry = add_product(*entry, factor, step)?;
        }
        Ok(factor != 0)
    }

    /// Changes the coordinates by Euclid's algorithm until `row` has one variable, and returns that.
    /// Each change adds a multiple of one variable to another, so no point is lost or gained.
    fn isolate(&mut self, row: &mut Row<N>) -> Result<Option<usize>, Limit> {
        loop {
            let mut variables = (0..N).filter(|&i| row.a[i] != 0);
            let smallest = variables.clone().min_by_key(|&i| row.a[i].unsigned_abs());
            let Some(pivot) = smallest else { return Ok(None) };
            let Some(other) = variables.find(|&i| i != pivot) else { return Ok(Some(pivot)) };
            let quotient = (row.a[other] / row.a[pivot]).strict_neg();
            for changed in self.x.iter_mut().chain(&mut self.rows).chain([&mut *row]) {
                changed.a[other] = add_product(changed.a[other], quotient, changed.a[pivot])?;
            }
        }
    }

    /// Adds all rows anew, after a change of coordinates.
    fn round_rows(&mut self) -> Result<bool, Limit> {
        let mut equation = None;
        let fresh = Vec::with_capacity(self.rows.len() + SPARE_ROWS);
        for row in std::mem::replace(&mut self.rows, fresh) {
            match add_row(&mut self.rows, row) {
                Added::Empty => return Ok(false),
                Added::Fine => {}
                Added::Equation(row) => equation = Some(row),
            }
        }
        equation.map_or(Ok(true), |row| self.divide(row, 0))
    }

    /// A point of the region, or `None` if it has none.
    pub fn point(&self, budget: &mut Budget) -> Result<Option<[i64; N]>, Limit> {
        let Some(y) = solve(&self.rows, budget)? else { return Ok(None) };
        let mut x = [0; N];
        for (value, row) in x.iter_mut().zip(&self.x) {
            *value = row.at(&y)?;
        }
        Ok(Some(x))
    }
}

/// The number nearest to zero that equals `a` modulo `modulus`.
fn least_residue(a: i64, modulus: i64) -> i64 {
    let half = (modulus - 1) / 2;
    (a.rem_euclid(modulus) + half) % modulus - half
}

/// The `x` with `a·x = 1` modulo `modulus`, for coprime arguments.
fn inverse(a: i64, modulus: i64) -> i64 {
    let ((mut r0, mut x0), (mut r1, mut x1)) = ((a, 1i64), (modulus, 0i64));
    while r1 != 0 {
        let quotient = r0 / r1;
        (r0, x0, r1, x1) = (r1, x1, r0 % r1, x0.strict_sub(quotient.strict_mul(x1)));
    }
    x0 * r0
}
