//! Finding series that have given results, or the reason why there is none.

use std::time::Instant;

use tsinv_model::internal::{Constraint, Given};

use crate::generator;
pub use crate::generator::{
    Conflict, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Outcome, Progress, Reason,
    Target,
};

/// The series that are wanted.
#[derive(Clone)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The constraints of the targets. Only their definitions matter, not what they assume.
    pub constraints: &'a [Constraint],
    /// The values and the rules. They hold for the whole series, not for each segment.
    pub given: &'a Given,
    /// The number of values in a series.
    pub length: usize,
    /// What each series must meet.
    pub targets: Vec<Target>,
    /// How many series are wanted, each of another shape.
    pub count: usize,
    /// The same seed gives the same answer.
    pub seed: u64,
    /// When to stop, and answer with what there is.
    pub deadline: Option<Instant>,
    /// Where to look for an invariant that shows a conflict, beyond the linear ones.
    pub invariants: Option<Invariants<'a>>,
}

impl<'a> Request<'a> {
    /// Asks for one series of this `length`, with no target yet.
    pub fn new(constraints: &'a [Constraint], given: &'a Given, length: usize) -> Self {
        let (targets, deadline, invariants) = (Vec::new(), None, None);
        Self { constraints, given, length, targets, count: 1, seed: 0, deadline, invariants }
    }
}

/// Answers `request`, and keeps `progress` up to date for another thread to read.
pub fn generate(request: &Request, progress: &Progress) -> Result<Outcome, GenerateError> {
    let named = |c: &Constraint| (c.name().to_string(), c.function().clone());
    let functions = Vec::from_iter(request.constraints.iter().map(named));
    let Request { given, length, count, seed, deadline, invariants, .. } = *request;
    let plain = generator::Request::new(&functions, given, length);
    let targets = request.targets.clone();
    let request = generator::Request { targets, count, seed, deadline, invariants, ..plain };
    generator::generate(&request, Default::default(), progress)
}
