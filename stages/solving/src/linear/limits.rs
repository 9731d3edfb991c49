//! The sizes that decide how a model is written, and why there may be none.

use thiserror::Error;
use tsinv_model::internal::{DefinitionError, Limit};

/// The most arcs in all layers together, and so the greatest length too.
pub(super) const MAX_SIZE: usize = 2_000_000;
/// The largest magnitude of a value. A float holds the difference of two such exactly.
pub(super) const MAX_MAGNITUDE: i64 = 1_000_000_000_000_000;
/// With at most this many values, one network may read them for all.
pub(super) const FEW_VALUES: usize = 10;

/// Why there is no model.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants and their fields")]
#[non_exhaustive]
pub enum ModelError {
    #[error("the length is {0}; the limits are 1 and {MAX_SIZE}")]
    Length(usize),
    #[error("the least value, {0}, is above the greatest, {1}")]
    EmptyRange(i64, i64),
    #[error("{0}..{1} lies beyond ±{MAX_MAGNITUDE}, which is the limit")]
    Magnitude(i64, i64),
    #[error(
        "the model would have {arcs} arcs at each of {length} places; the limit is {MAX_SIZE} in all"
    )]
    TooLarge { arcs: usize, length: usize },
    #[error("there is no model of `{name}`: {problem}")]
    Refused { name: String, problem: DefinitionError },
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl ModelError {
    pub(super) fn refused(name: impl ToString, problem: impl Into<DefinitionError>) -> Self {
        Self::Refused { name: name.to_string(), problem: problem.into() }
    }
}
