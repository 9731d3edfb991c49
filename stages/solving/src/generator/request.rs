//! What is asked of the generator, and what it answers.

use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use thiserror::Error;
use tsinv_model::internal::{
    Constraint, DefinitionError, Formula, Given, Letter, Limit, Signature,
};

use crate::invariant::LinearInvariant;

/// The most values in one answer, over all its series. A series counts as at least 32 values.
pub const MAX_OUTPUT: usize = 32_000_000;

/// The most series of this `length` in one answer.
pub fn most_series(length: usize) -> usize {
    MAX_OUTPUT / length.max(32)
}

/// Gives the invariants known of one or two constraints, which it gets as their places in
/// [`Request::constraints`], sorted by name. They must be proved, under [`Request::given`].
pub type Invariants<'a> = &'a dyn Fn(&[usize]) -> Vec<Formula>;

/// A range for the result of one constraint on one segment of the series.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The place of the constraint in [`Request::constraints`].
    pub constraint: usize,
    /// The values of the segment, counted from 0.
    pub places: Range<usize>,
    /// The results that will do.
    pub range: RangeInclusive<i64>,
}

impl Target {
    /// The target with these fields.
    pub fn new(constraint: usize, places: Range<usize>, range: RangeInclusive<i64>) -> Self {
        Self { constraint, places, range }
    }
}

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

    pub(super) fn check(&self) -> Result<(), GenerateError> {
        let misplaced = |target: &Target| {
            target.constraint >= self.constraints.len()
                || target.places.is_empty()
                || target.places.end > self.length
        };
        let problem = match self.targets.iter().position(misplaced) {
            Some(place) => format!("target {place} has no constraint, or no segment of the series"),
            None if self.count == 0 => "no series is asked for".into(),
            None if !(1..=MAX_OUTPUT).contains(&self.length) => {
                format!("the length is {}; the limits are 1 and {MAX_OUTPUT}", self.length)
            }
            None => return Ok(()),
        };
        Err(GenerateError::Malformed(problem))
    }
}

/// The answer to a [`Request`].
#[derive(Clone, Debug)]
pub enum Outcome {
    /// There is at least one series.
    Found(Found),
    /// There is none.
    Impossible(Conflict),
    /// The deadline came first.
    Undecided,
}

/// Series that meet all targets, by the definitions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The alphabet of the shapes.
    pub signature: Signature,
    /// The shapes, which all differ.
    pub words: Vec<Vec<Letter>>,
    /// A series for each shape, or none at all if the letters are only names.
    pub series: Vec<Vec<i64>>,
    /// Whether there are others.
    pub extent: Extent,
}

/// How the shapes that were found compare with those that exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// They are as many as were asked for, and there may be more.
    Enough,
    /// There is no other.
    All {
        /// Whether integer arithmetic confirmed that. Otherwise HiGHS alone says so.
        proved: bool,
    },
    /// They are fewer than were asked for, because the deadline came.
    CutShort,
}

/// Targets that cannot hold together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// Their places in [`Request::targets`], by segment and then by name. There is none if the rules
    /// allow no series of the length.
    pub targets: Vec<usize>,
    /// Whether integer arithmetic confirmed that they cannot. Otherwise HiGHS alone says so.
    pub proved: bool,
    /// Whether none of them can be dropped. That may stay open at the deadline.
    pub minimal: bool,
    /// An invariant that they violate. Its results are those of `targets`, in that order, and its n
    /// is the length of their segment.
    pub reason: Option<Reason>,
}

/// An invariant that shows a conflict.
#[derive(Clone, Debug)]
pub enum Reason {
    /// One of [`Request::invariants`].
    Known(Formula),
    /// One that was found and proved for the occasion.
    Linear(LinearInvariant),
}

/// How far the work has come.
#[derive(Debug, Default)]
pub struct Progress {
    pub(super) found: AtomicUsize,
    pub(super) clashing: AtomicUsize,
}

impl Progress {
    /// The number of shapes found so far.
    pub fn found(&self) -> usize {
        self.found.load(Ordering::Relaxed)
    }

    /// The number of targets in the smallest conflict so far, or 0 if none is known.
    pub fn clashing(&self) -> usize {
        self.clashing.load(Ordering::Relaxed)
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
#[non_exhaustive]
pub enum GenerateError {
    #[error("{0}")]
    Malformed(String),
    #[error("the constraints cannot be read together: {0}")]
    Definition(#[from] DefinitionError),
    #[error("the constraints, values and rules are too large together: {0}")]
    TooLarge(#[from] Limit),
    #[error("no method fits in memory at this length; try fewer values, rules or segments")]
    NoMethod,
    #[error("there are more than {0} such series, and one answer holds {MAX_OUTPUT} values")]
    TooMany(usize),
    #[error("a series failed its check, which is a fault in tsinv: {0}")]
    Wrong(String),
}
