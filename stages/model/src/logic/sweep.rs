//! The search of a [`Query`](crate::Query), a step at a time, for a caller who makes up what is
//! forbidden as the search goes. What has been removed is never looked at again.

use super::query::{natural, parts_where, push_outside, push_parts};
use super::region::Region;
use crate::limit::{Budget, Limit};
use crate::linear::vector::{DIMENSION, Vector};
use crate::logic::atom::{Atom, Relation};

/// The points over n and some results that have not been removed yet, in convex parts.
///
/// ```
/// use tsinv_model::{Atom, Budget, Sweep, Vector};
///
/// let budget = &mut Budget::new(1_000);
/// let mut sweep = Sweep::new(0, &[], budget)?;
/// let mut classes = 0;
/// while let Some(point) = sweep.next_point(budget)? {
///     sweep.remove(&[Atom::congruent(Vector::LENGTH, 3, point[0])], point, budget)?;
///     classes += 1;
/// }
/// assert_eq!(classes, 3);
/// # Ok::<(), tsinv_model::Limit>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep(Parts);

/// The last part is the current one. As in a query, the search is compiled for a few dimensions.
#[derive(Clone, Debug)]
enum Parts {
    Pair(Vec<Region<3>>),
    Triple(Vec<Region<4>>),
    Any(Vec<Region<DIMENSION>>),
}

impl Sweep {
    /// The points with this many natural `results` at which the `required` atoms hold.
    pub fn new(results: usize, required: &[Atom], budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self(match results {
            ..=2 => Parts::Pair(first_parts(results, required, budget)?),
            3 => Parts::Triple(first_parts(results, required, budget)?),
            _ => Parts::Any(first_parts(results, required, budget)?),
        }))
    }

    /// A point well inside some part, which becomes the current one, or `None` if no point is left.
    pub fn next_point(&mut self, budget: &mut Budget) -> Result<Option<Vector>, Limit> {
        match &mut self.0 {
            Parts::Pair(parts) => next_point(parts, budget),
            Parts::Triple(parts) => next_point(parts, budget),
            Parts::Any(parts) => next_point(parts, budget),
        }
    }

    /// Removes `point` from the current part, with points around it at which `conjunction` holds.
    /// The conjunction must hold at `point`.
    pub fn remove(
        &mut self,
        conjunction: &[Atom],
        point: Vector,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        match &mut self.0 {
            Parts::Pair(parts) => remove(parts, conjunction, point, budget),
            Parts::Triple(parts) => remove(parts, conjunction, point, budget),
            Parts::Any(parts) => remove(parts, conjunction, point, budget),
        }
    }

    /// A sweep of the points of the current part with n <= `length`.
    pub fn up_to(&self, length: i64, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self(match &self.0 {
            Parts::Pair(parts) => Parts::Pair(up_to(parts, length, budget)?),
            Parts::Triple(parts) => Parts::Triple(up_to(parts, length, budget)?),
            Parts::Any(parts) => Parts::Any(up_to(parts, length, budget)?),
        }))
    }
}

fn first_parts<const N: usize>(
    results: usize,
    required: &[Atom],
    budget: &mut Budget,
) -> Result<Vec<Region<N>>, Limit> {
    let mut atoms = natural(N - 1);
    atoms.extend((results + 1..N).map(|unused| Atom::equal(Vector::unit(unused), 0)));
    atoms.extend_from_slice(required);
    parts_where(atoms, budget)
}

fn next_point<const N: usize>(
    parts: &mut Vec<Region<N>>,
    budget: &mut Budget,
) -> Result<Option<Vector>, Limit> {
    while let Some(part) = parts.last() {
        if let Some(point) = part.point(budget)? {
            return Ok(Some(Vector::new(&point)));
        }
        parts.pop();
    }
    Ok(None)
}

fn remove<const N: usize>(
    parts: &mut Vec<Region<N>>,
    conjunction: &[Atom],
    point: Vector,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let Some(part) = parts.pop() else { return Ok(()) };
    push_outside(part, conjunction, &point.0, parts, budget)
}

fn up_to<const N: usize>(
    parts: &[Region<N>],
    length: i64,
    budget: &mut Budget,
) -> Result<Vec<Region<N>>, Limit> {
    let mut short = Vec::new();
    if let Some(part) = parts.last() {
        push_parts(part.clone(), &[1], Relation::AtMost(length), &mut short, budget)?;
    }
    Ok(short)
}
