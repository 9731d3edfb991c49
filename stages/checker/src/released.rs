//! The released call, on the records of formats 1 and 2.

use tsinv_model::{Constraint, Description, Formula};

use crate::{Checker, Rejection};

impl Checker {
    /// Checks every claim of `description`, which is about `constraints` in this order.
    /// `inherited` holds the invariants of its parts, embedded; they are checked with their own jobs.
    pub fn check(
        &self,
        constraints: &[&Constraint],
        inherited: &[Formula],
        description: &Description,
    ) -> Result<(), Rejection> {
        self.confirm(constraints, inherited, &description.clone().into())
    }
}
