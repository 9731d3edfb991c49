//! What is asked of the generator, and what it answers.

use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use thiserror::Error;
use tsinv_model::internal::{
    DefinitionError, Formula, Function, Given, Letter, Limit, MAX_MAGNITUDE, Signature,
};

use crate::invariant::LinearInvariant;

/// The most values in one answer, over all its series. A series counts as at least 32 values.
pub const MAX_OUTPUT: usize = 32_000_000;

/// The longest series whose values are chosen by a linear program, or by annealing.
pub const MOST_FITTED: usize = 100_000;

/// The most series of this `length` in one answer.
pub fn most_series(length: usize) -> usize {
    MAX_OUTPUT / length.max(32)
}

/// Gives the invariants known of one or two constraints, which it gets as their places in the
/// request, sorted by name. They must be proved, under the values and rules of the request.
pub type Invariants<'a> = &'a dyn Fn(&[usize]) -> Vec<Formula>;

/// A range for the result of one constraint on one segment of the series.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The place of the constraint in the request.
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
pub struct Request<'a> {
    /// The constraints of the targets, each with its name.
    pub functions: &'a [(String, Function)],
    /// The values and the rules. They hold for the whole series, not for each segment.
    pub given: &'a Given,
    /// The number of values in a series.
    pub length: usize,
    /// What each series must meet.
    pub targets: Vec<Target>,
    /// The series to stay near. It needs a range of values.
    pub near: Option<&'a [i64]>,
    /// The least and the greatest value of each place, around those of that series.
    pub band: Option<&'a [(i64, i64)]>,
    /// How many series are wanted.
    pub count: usize,
    /// How they must differ.
    pub distinct: Distinct,
    /// The same seed gives the same answer.
    pub seed: u64,
    /// When to stop, and answer with what there is.
    pub deadline: Option<Instant>,
    /// Where to look for an invariant that shows a conflict, beyond the linear ones.
    pub invariants: Option<Invariants<'a>>,
}

/// How the series of one answer must differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Distinct {
    /// In their comparisons, or in their values if a pattern or a rule reads those.
    #[default]
    Shapes,
    /// In some value.
    Values,
}

impl<'a> Request<'a> {
    /// Asks for one series of this `length`, with no target yet.
    pub fn new(functions: &'a [(String, Function)], given: &'a Given, length: usize) -> Self {
        let (targets, near, band, distinct, deadline, invariants) = Default::default();
        Self {
            functions,
            given,
            length,
            targets,
            near,
            band,
            count: 1,
            distinct,
            seed: 0,
            deadline,
            invariants,
        }
    }

    pub(super) fn seconds_left(&self) -> Option<f64> {
        self.deadline.map(|end| (end - Instant::now()).as_secs_f64())
    }

    pub(super) fn check(&self) -> Result<(), GenerateError> {
        let misplaced = |target: &Target| {
            target.constraint >= self.functions.len()
                || target.places.is_empty()
                || target.places.end > self.length
        };
        let problem = match self.targets.iter().position(misplaced) {
            Some(place) => format!("target {place} has no constraint, or no segment of the series"),
            None if self.count == 0 => "no series is asked for".into(),
            None if !(1..=MAX_OUTPUT).contains(&self.length) => {
                format!("the length is {}; the limits are 1 and {MAX_OUTPUT}", self.length)
            }
            None => return self.check_values().map_err(GenerateError::Malformed),
        };
        Err(GenerateError::Malformed(problem))
    }

    fn check_values(&self) -> Result<(), String> {
        let range = self.given.range();
        if let Some(range) = range
            && range.least().unsigned_abs().max(range.greatest().unsigned_abs()) > MAX_MAGNITUDE
        {
            return Err(format!(
                "the values {range} lie beyond ±{MAX_MAGNITUDE}, which is the limit"
            ));
        }
        let reads_values =
            |target: &Target| self.functions[target.constraint].1.definition().reads_values();
        let is_wide = range.is_some() && self.given.values().is_none();
        if is_wide && self.length > MOST_FITTED && self.targets.iter().any(reads_values) {
            return Err(format!(
                "the length is {}; for targets on the values of a wide range the limit is {MOST_FITTED}",
                self.length
            ));
        }
        let fits = |near: &[i64]| {
            near.len() == self.length && near.iter().all(|&x| range.is_some_and(|r| r.contains(x)))
        };
        match self.near.is_none_or(fits)
            && self.band.map(<[_]>::len).is_none_or(|n| Some(n) == self.near.map(<[_]>::len))
        {
            true => Ok(()),
            false => Err("the reference must have the length, and lie within the values".into()),
        }
    }
}

/// The answer to a request.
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
    /// The shape of each series.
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
    /// Their places in the request, by segment and then by name. There is none if the rules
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
    /// One of the request's invariants.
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
