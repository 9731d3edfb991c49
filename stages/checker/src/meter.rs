//! The steps that checking one job may take. A claim that needs more is rejected, never believed.

use std::cell::{RefCell, RefMut};

use tsinv_model::internal::{Budget, Limit, Queried, Query, Vector};

use crate::Reason;

/// A hundred times what a stage of the synthesiser may spend by default.
const JOB_STEPS: u64 = 20_000_000_000;

/// The budget that all rules of one job draw on.
pub struct Meter(RefCell<Budget>);

impl Meter {
    pub fn new() -> Self {
        Self(RefCell::new(Budget::new(JOB_STEPS)))
    }

    /// Pays for `count` things of `steps` each.
    pub fn spend(&self, count: usize, steps: usize) -> Result<(), Limit> {
        self.0.borrow_mut().spend(count.saturating_mul(steps))
    }

    /// The steps that are left, for a search that pays as it goes.
    pub fn budget(&self) -> RefMut<'_, Budget> {
        self.0.borrow_mut()
    }

    /// Succeeds if `query` has no point, and blames a short one if it has.
    pub fn no_point<V: Queried>(
        &self,
        query: &Query<V>,
        blame: impl Fn(Vector) -> Reason,
    ) -> Result<(), Reason> {
        match query.short_points(1, &mut self.0.borrow_mut())?.pop() {
            Some(point) => Err(blame(Vector::new(point.coordinates()))),
            None => Ok(()),
        }
    }
}
