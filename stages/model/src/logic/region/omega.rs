//! The Omega test (Pugh, 1991): an integer solution of linear inequalities, or the certainty that
//! there is none. It eliminates one variable v at a time.
//!
//! Each lower bound `l <= a·v` and upper bound `b·v <= u` give `b·l <= a·u`, without v. Together
//! these are the *real shadow*: if it has no solution, nor has the system. With
//! `a·u - b·l >= (a - 1)·(b - 1)` they are the *dark shadow*, each solution of which leaves room for
//! an integer v. Any other solution has `a·v` close to some `l`, and each possible distance is an
//! equation that removes a variable. These systems are the *splinters*.
//!
//! Take y <= 3·v <= y + 1 with 1 <= y <= 2. The real shadow, 3·y <= 3·y + 3, admits y = 1, but no
//! multiple of 3 lies between 1 and 2. The dark shadow asks for 3 >= 4, and is empty. Of the
//! splinters, 3·v = y has no solution in that range, and 3·v = y + 1 has y = 2, v = 1.

use super::Region;
use crate::limit::{Budget, Limit};
use crate::logic::row::{Added, Row, add_product, add_row};

/// How far from its only bound a coordinate is placed. A point well inside a region tends to lie
/// in the largest set that meets it, which keeps a search short.
const DEPTH: i64 = 12;
/// The most rows that a shadow reserves for pairs of bounds, most of which turn out redundant.
const RESERVED_PAIRS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shadow {
    Real,
    Dark,
}

/// An integer point at which all `rows` are at least zero, if there is one.
pub fn solve<const N: usize>(
    rows: &[Row<N>],
    budget: &mut Budget,
) -> Result<Option<[i64; N]>, Limit> {
    let Some(Elimination { pairs, variable: v, .. }) =
        (0..N).filter_map(|v| Elimination::of(rows, v)).min()
    else {
        return Ok(Some([0; N]));
    };
    budget.spend(pairs + rows.len())?;
    for kind in [Shadow::Real, Shadow::Dark] {
        let in_shadow = match shadow(rows, v, pairs, kind)? {
            Some(shadow) => solve(&shadow, budget)?,
            None => None,
        };
        match in_shadow {
            None if kind == Shadow::Real => return Ok(None),
            None => {}
            Some(y) => {
                if let Some(y) = lift(rows, v, y)? {
                    return Ok(Some(y));
                }
            }
        }
    }
    solve_splinters(rows, v, budget)
}

/// What it takes to eliminate a variable. The least is the easiest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Elimination {
    /// Whether it has a coefficient above 1 in size on both sides, so that the shadows differ.
    is_inexact: bool,
    /// The number of its lower bounds times that of its upper bounds.
    pairs: usize,
    variable: usize,
}

impl Elimination {
    /// `None` if `variable` is in no row.
    fn of<const N: usize>(rows: &[Row<N>], variable: usize) -> Option<Self> {
        let (mut counts, mut steep) = ([0usize; 2], [false; 2]);
        for coefficient in rows.iter().map(|row| row.a[variable]).filter(|&a| a != 0) {
            let side = usize::from(coefficient > 0);
            counts[side] += 1;
            steep[side] |= coefficient.unsigned_abs() > 1;
        }
        let (is_inexact, pairs) = (steep == [true; 2], counts[0] * counts[1]);
        (counts != [0, 0]).then_some(Self { is_inexact, pairs, variable })
    }
}

/// The rows of a shadow without variable `v`, or `None` if they plainly have no solution.
fn shadow<const N: usize>(
    rows: &[Row<N>],
    v: usize,
    pairs: usize,
    kind: Shadow,
) -> Result<Option<Vec<Row<N>>>, Limit> {
    let mut shadow = Vec::with_capacity(rows.len() + pairs.min(RESERVED_PAIRS));
    shadow.extend(rows.iter().filter(|row| row.a[v] == 0));
    for low in rows.iter().filter(|row| row.a[v] > 0) {
        for high in rows.iter().filter(|row| row.a[v] < 0) {
            let (a, b) = (low.a[v], high.a[v].strict_neg());
            let margin = if kind == Shadow::Dark { add_product(0, 1 - a, b - 1)? } else { 0 };
            if let Added::Empty = add_row(&mut shadow, low.scaled(b, margin)?.plus(a, high)?) {
                return Ok(None);
            }
        }
    }
    Ok(Some(shadow))
}

/// A solution that lies close to a lower bound of `v`, as all outside the dark shadow do.
fn solve_splinters<const N: usize>(
    rows: &[Row<N>],
    v: usize,
    budget: &mut Budget,
) -> Result<Option<[i64; N]>, Limit> {
    let steepest_upper = rows.iter().map(|row| row.a[v].strict_neg()).fold(1, i64::max);
    for low in rows.iter().filter(|row| row.a[v] > 0) {
        let farthest =
            add_product(-1, low.a[v] - 1, steepest_upper - 1)?.div_euclid(steepest_upper);
        for distance in 0..=farthest {
            budget.spend(rows.len())?;
            let mut splinter = Region::bounded_by(rows);
            if splinter.divide(low.scaled(1, -distance)?, 0)?
                && let Some(y) = splinter.point(budget)?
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
