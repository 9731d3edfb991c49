//! The search of a [`Query`](crate::Query), a step at a time, for a caller who makes up what is
//! forbidden as the search goes. What has been removed is never looked at again.

use super::query::{natural, parts_where, push_outside, push_parts};
use super::region::Region;
use crate::limit::{Budget, Limit};
use crate::linear::vector::Vector;
use crate::logic::atom::{Atom, Relation};

/// The points over n and at most two results that have not been removed yet, in convex parts.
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
pub struct Sweep {
    /// The last is the current one.
    parts: Vec<Region<3>>,
}

impl Sweep {
    /// The points with this many `results`, at most two, at which the `required` atoms hold.
    pub fn new(results: usize, required: &[Atom], budget: &mut Budget) -> Result<Self, Limit> {
        let mut atoms = natural(2);
        atoms.extend((results + 1..3).map(|unused| Atom::equal(Vector::unit(unused), 0)));
        atoms.extend_from_slice(required);
        Ok(Self { parts: parts_where(atoms, budget)? })
    }

    /// A point well inside some part, which becomes the current one, or `None` if no point is left.
    pub fn next_point(&mut self, budget: &mut Budget) -> Result<Option<Vector>, Limit> {
        while let Some(part) = self.parts.last() {
            if let Some(point) = part.point(budget)? {
                return Ok(Some(Vector::new(&point)));
            }
            self.parts.pop();
        }
        Ok(None)
    }

    /// Removes `point` from the current part, with points around it at which `conjunction` holds.
    /// The conjunction must hold at `point`.
    pub fn remove(
        &mut self,
        conjunction: &[Atom],
        point: Vector,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Some(part) = self.parts.pop() else { return Ok(()) };
        push_outside(part, conjunction, &point.0, &mut self.parts, budget)
    }

    /// A sweep of the points of the current part with n <= `length`.
    pub fn up_to(&self, length: i64, budget: &mut Budget) -> Result<Self, Limit> {
        let mut parts = Vec::new();
        if let Some(part) = self.parts.last() {
            push_parts(part.clone(), &[1], Relation::AtMost(length), &mut parts, budget)?;
        }
        Ok(Self { parts })
    }
}
