//! The integer points of a polyhedron that lie on a lattice, and the Omega test that finds one
//! (Pugh, 1991).
//!
//! A region is `{x(y) : y integer, every row(y) >= 0}` with `x` affine. Equations and congruences
//! are absorbed by changing `x`, so only inequalities remain. All arithmetic is checked.

use std::array::from_fn;

use crate::{Budget, Limit, Vector, gcd};

/// How far from its only bound a coordinate is placed. A point well inside a region tends to lie
/// in the largest set that meets it, which keeps a search short.
const DEPTH: i64 = 12;

/// The affine function `a·y + c`.
#[derive(Clone, Copy, Debug)]
pub struct Row<const N: usize> {
    a: [i64; N],
    pub c: i64,
}

#[inline]
fn add_product(sum: i64, a: i64, b: i64) -> Result<i64, Limit> {
    a.checked_mul(b).and_then(|product| product.checked_add(sum)).ok_or(Limit::Overflow)
}

impl<const N: usize> Row<N> {
    const ZERO: Self = Self { a: [0; N], c: 0 };

    /// `self + factor·other`.
    #[inline]
    fn plus(mut self, factor: i64, other: &Self) -> Result<Self, Limit> {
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

    #[inline]
    fn at(&self, y: &[i64; N]) -> Result<i64, Limit> {
        (0..N).try_fold(self.c, |sum, i| add_product(sum, self.a[i], y[i]))
    }

    /// The greatest common divisor of the coefficients.
    #[inline]
    pub fn content(&self) -> i64 {
        if self.a.iter().any(|&a| a == 1 || a == -1) { 1 } else { self.a.into_iter().fold(0, gcd) }
    }
}

/// What became of a set of rows when one was added.
enum Added<const N: usize> {
    Empty,
    Fine,
    /// This row must be zero.
    Equation(Row<N>),
}

/// Adds `row >= 0`, rounded, keeping one row for each direction.
#[inline]
fn add_row<const N: usize>(rows: &mut Vec<Row<N>>, mut row: Row<N>) -> Added<N> {
    match row.content() {
        0 => return if row.c < 0 { Added::Empty } else { Added::Fine },
        1 => {}
        content => row = Row { a: row.a.map(|a| a / content), c: row.c.div_euclid(content) },
    }
    let opposite = row.a.map(i64::strict_neg);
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

/// A convex set of lattice points in `N` dimensions. Methods that narrow it return `false` when
/// they notice that it has become empty, after which it must be dropped.
#[derive(Debug)]
pub struct Region<const N: usize> {
    x: [Row<N>; N],
    rows: Vec<Row<N>>,
}

impl<const N: usize> Clone for Region<N> {
    fn clone(&self) -> Self {
        let mut rows = Vec::with_capacity(self.rows.len() + 2);
        rows.extend_from_slice(&self.rows);
        Self { x: self.x, rows }
    }
}

impl<const N: usize> Region<N> {
    /// All integer points.
    pub fn everything() -> Self {
        Self { x: from_fn(|i| Row { a: from_fn(|j| i64::from(i == j)), c: 0 }), rows: Vec::new() }
    }

    /// `form` as a function of the region's own coordinates.
    #[inline]
    pub fn row(&self, form: Vector) -> Result<Row<N>, Limit> {
        (0..N).try_fold(Row::ZERO, |sum, i| sum.plus(form[i], &self.x[i]))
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
            let nearest =
                |a: i64| (a.rem_euclid(modulus) + (modulus - 1) / 2) % modulus - (modulus - 1) / 2;
            row = Row { a: row.a.map(nearest), c: row.c.rem_euclid(modulus) };
        }
        // Euclid's algorithm on the columns, until the row has one variable.
        let pivot = loop {
            let Some(pivot) =
                (0..N).filter(|&i| row.a[i] != 0).min_by_key(|&i| row.a[i].unsigned_abs())
            else {
                return Ok(row.c == 0);
            };
            let Some(other) = (0..N).find(|&i| i != pivot && row.a[i] != 0) else { break pivot };
            let quotient = (row.a[other] / row.a[pivot]).strict_neg();
            for r in self.x.iter_mut().chain(&mut self.rows).chain([&mut row]) {
                r.a[other] = add_product(r.a[other], quotient, r.a[pivot])?;
            }
        };
        let shared = gcd(row.a[pivot], modulus);
        if row.c % shared != 0 {
            return Ok(false);
        }
        let (a, c, step) = (row.a[pivot] / shared, row.c / shared, modulus / shared);
        let offset = add_product(0, inverse(a, step), c.strict_neg())?;
        let offset = offset.checked_rem_euclid(step).unwrap_or(offset);
        for r in self.x.iter_mut().chain(&mut self.rows) {
            (r.c, r.a[pivot]) =
                (add_product(r.c, r.a[pivot], offset)?, add_product(0, r.a[pivot], step)?);
        }
        let mut equation = None;
        let fresh = Vec::with_capacity(self.rows.len() + 2);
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

/// The `x` with `a·x = 1` modulo `modulus`, for coprime arguments.
fn inverse(a: i64, modulus: i64) -> i64 {
    let ((mut r0, mut x0), (mut r1, mut x1)) = ((a, 1i64), (modulus, 0i64));
    while r1 != 0 {
        let quotient = r0 / r1;
        (r0, x0, r1, x1) = (r1, x1, r0 % r1, x0.strict_sub(quotient.strict_mul(x1)));
    }
    x0 * r0
}

/// An integer solution of `rows`, by eliminating one variable.
///
/// No solution of the real shadow means none at all, and one of the dark shadow always lifts. Any
/// other solution lies close to a lower bound, where each possible distance is an equation.
fn solve<const N: usize>(rows: &[Row<N>], budget: &mut Budget) -> Result<Option<[i64; N]>, Limit> {
    let cost = |v: usize| {
        let (mut counts, mut steep) = ([0usize; 2], [false; 2]);
        for row in rows.iter().filter(|row| row.a[v] != 0) {
            let side = usize::from(row.a[v] > 0);
            counts[side] += 1;
            steep[side] |= row.a[v].unsigned_abs() > 1;
        }
        (counts != [0, 0]).then_some((steep == [true; 2], counts[0] * counts[1], v))
    };
    let Some((_, pairs, v)) = (0..N).filter_map(cost).min() else { return Ok(Some([0; N])) };
    budget.spend(pairs + rows.len())?;
    let lower = || rows.iter().filter(|row| row.a[v] > 0);
    let upper = || rows.iter().filter(|row| row.a[v] < 0);

    for dark in [false, true] {
        let mut shadow = Vec::with_capacity(rows.len() + pairs.min(16));
        shadow.extend(rows.iter().filter(|row| row.a[v] == 0));
        let mut consistent = true;
        'pairs: for low in lower() {
            for high in upper() {
                let (a, b) = (low.a[v], high.a[v].strict_neg());
                let margin = if dark { add_product(0, 1 - a, b - 1)? } else { 0 };
                if let Added::Empty = add_row(&mut shadow, low.scaled(b, margin)?.plus(a, high)?) {
                    consistent = false;
                    break 'pairs;
                }
            }
        }
        match if consistent { solve(&shadow, budget)? } else { None } {
            None if !dark => return Ok(None),
            None => {}
            Some(y) => {
                if let Some(y) = lift(rows, v, y)? {
                    return Ok(Some(y));
                }
            }
        }
    }
    let steepest = upper().map(|row| row.a[v].strict_neg()).max().unwrap_or(1);
    for low in lower() {
        let farthest = add_product(-1, low.a[v] - 1, steepest - 1)?.div_euclid(steepest);
        for distance in 0..=farthest {
            budget.spend(rows.len())?;
            let mut slice = Region { rows: rows.to_vec(), ..Region::everything() };
            if slice.divide(low.scaled(1, -distance)?, 0)?
                && let Some(y) = slice.point(budget)?
            {
                return Ok(Some(y));
            }
        }
    }
    Ok(None)
}

/// Gives variable `v` a value that suits the other coordinates of `y`, if there is one.
fn lift<const N: usize>(
    rows: &[Row<N>],
    v: usize,
    mut y: [i64; N],
) -> Result<Option<[i64; N]>, Limit> {
    y[v] = 0;
    let (mut least, mut most) = (None::<i64>, None::<i64>);
    for row in rows.iter().filter(|row| row.a[v] != 0) {
        let room = row.at(&y)?.div_euclid(row.a[v].strict_abs());
        if row.a[v] > 0 {
            least = least.max(Some(room.strict_neg()));
        } else {
            most = Some(most.map_or(room, |most| most.min(room)));
        }
    }
    y[v] = match (least, most) {
        (Some(least), Some(most)) if least > most => return Ok(None),
        (Some(least), Some(most)) => least.midpoint(most),
        (Some(least), None) => least.saturating_add(DEPTH),
        (None, most) => most.unwrap_or(DEPTH).saturating_sub(DEPTH),
    };
    Ok(Some(y))
}
