//! The jobs of 0.1.0 and 0.2.0, which speak of the released [`Description`]. Each call converts to
//! and from the working types.

#![allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]

use tsinv_model::{Description, Formula, Limit};

use crate::job::{self, Class};
use crate::prepared::Prepared;
use crate::settings::Settings;
use crate::solution::{JobError, Shortfall};

const HAS_RELEASED_FORM: &str = "released constraints have a released description";

/// The problem of describing some constraints together.
#[derive(Debug)]
pub struct Job<'a>(job::Job<'a>);

/// What a job found. All of it is proved, whatever limits were met.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The record for the database.
    pub description: Description,
    /// The stages that stopped early, so that invariants or claims may be missing.
    pub shortfalls: Vec<Shortfall>,
}

impl<'a> Job<'a> {
    /// The job for one to four `constraints` that form a [`Product`](tsinv_model::Product).
    /// `inherited` holds the invariants of its [`parts`](tsinv_model::parts), embedded so that result
    /// i is that of constraint i.
    pub fn new(constraints: &[&'a Prepared], inherited: &[Formula]) -> Self {
        Self(job::Job::new(constraints, inherited))
    }

    /// What identifies the problem. Solve one job of a class and [`orient`](Self::orient) its
    /// result for each of the others.
    pub fn class(&self) -> Class {
        self.0.class()
    }

    /// Runs all stages on the canonical image, and says which of them met a limit.
    pub fn attempt(&self, settings: &Settings) -> Result<Solution, JobError> {
        let solution = self.0.attempt(settings)?;
        let description = solution.description.try_into().expect(HAS_RELEASED_FORM);
        Ok(Solution { description, shortfalls: solution.shortfalls })
    }

    /// The description of [`attempt`](Self::attempt). It fails only if the product automaton is too
    /// large.
    ///
    /// # Panics
    ///
    /// If the two provers disagree, which would be a fault in this crate.
    pub fn solve(&self, settings: &Settings) -> Result<Description, Limit> {
        match self.attempt(settings) {
            Ok(solution) => Ok(solution.description),
            Err(JobError::TooLarge(limit)) => Err(limit),
            Err(error) => panic!("{error}"),
        }
    }

    /// Turns a result of [`solve`](Self::solve) into the description of the caller's constraints.
    pub fn orient(&self, description: Description) -> Description {
        self.0.orient(description.into()).try_into().expect(HAS_RELEASED_FORM)
    }

    /// Decides each independent function that this job of one or two constraints mines, both by
    /// intersection and by slack, and returns how many there are.
    ///
    /// It is stricter than a run: the counter-examples must be the same too, and it is a
    /// [`Disagreement`](JobError::Disagreement) if either prover gives up.
    pub fn compare_provers(&self, settings: &Settings) -> Result<usize, JobError> {
        crate::compare::compare_provers(&self.0, settings)
    }
}
