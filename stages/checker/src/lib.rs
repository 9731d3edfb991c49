//! Checks a description against the definitions of its constraints.

use tsinv_model::{Constraint, Description, Formula};

/// A claim that does not check. Its text names the invariant or claim, the step and the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection(String);

impl std::fmt::Display for Rejection {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Rejection {}

/// Checks descriptions. Share one between threads and jobs.
#[derive(Debug, Default)]
pub struct Checker {}

impl Checker {
    /// Checks every claim of `description`, which is about `constraints` in this order.
    /// `inherited` holds the invariants of its parts, embedded; they are checked with their own jobs.
    pub fn check(
        &self,
        _constraints: &[&Constraint],
        _inherited: &[Formula],
        _description: &Description,
    ) -> Result<(), Rejection> {
        Err(Rejection("no rule is implemented".into()))
    }
}
