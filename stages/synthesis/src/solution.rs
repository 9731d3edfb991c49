//! How a job ends: with a description and the limits that it met, or with an error.

use std::fmt;

use thiserror::Error;
use tsinv_model::internal::{DefinitionError, Description, Formula, Limit, MAX_RESULTS};

/// What a job found. All of it is proved, whatever limits were met.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The record for the database.
    pub description: Description,
    /// From `describe`: the invariants of all subsets of the constraints.
    pub inherited: Vec<Formula>,
    /// The stages that stopped early, so that invariants or claims may be missing.
    pub shortfalls: Vec<Shortfall>,
}

/// A stage that stopped at a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The name of the stage.
    pub stage: &'static str,
    /// What stopped it.
    pub limit: Limit,
}

/// Why a job has no description.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum JobError {
    /// The product of the constraints' automata is too large.
    #[error("{0}")]
    TooLarge(Limit),
    /// There are more constraints than a job can have.
    #[error("{0} constraints are named, and a job has at most {MAX_RESULTS}")]
    TooMany(usize),
    /// The constraints cannot be read together.
    #[error("{0}")]
    Incompatible(DefinitionError),
    /// The intersection of atom automata and the checker's rules judge this function differently.
    #[error("the two provers disagree on `{0}`, which is a fault in tsinv")]
    Disagreement(Formula),
}

impl From<Limit> for JobError {
    fn from(limit: Limit) -> Self {
        Self::TooLarge(limit)
    }
}

impl From<DefinitionError> for JobError {
    fn from(error: DefinitionError) -> Self {
        match error {
            DefinitionError::TooLarge(limit) => Self::TooLarge(limit),
            error => Self::Incompatible(error),
        }
    }
}

impl Solution {
    /// Records the limit that `stage` met, if it met one.
    pub(crate) fn note(&mut self, stage: &'static str, outcome: Result<(), Limit>) {
        self.shortfalls.extend(outcome.err().map(|limit| Shortfall { stage, limit }));
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the stage `{}` stopped early: {}", self.stage, self.limit)
    }
}
