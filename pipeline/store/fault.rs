//! Why a database lacks something: a shard that cannot be used, or a job that failed.

use std::fmt;

use serde::Serialize;

use crate::names::count;
use crate::report::indented;

/// Why a shard cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("is missing")]
    Missing,
    #[error("is damaged: {0}")]
    Damaged(String),
    #[error("is outdated: it was built for other settings or definitions")]
    Outdated,
}

impl Fault {
    pub fn is_damage(&self) -> bool {
        matches!(self, Self::Damaged(_))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Damaged(_) => "damaged",
            Self::Outdated => "outdated",
        }
    }
}

/// A job that ended with no result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Failure {
    pub constraints: Vec<String>,
    pub cause: String,
}

impl Failure {
    /// A job is a pure function, so there is no promise that another run does better.
    pub const ADVICE: &str = "A failed job fails the same way each time. Simplify or leave out one \
                              of its constraints, and run with --update";

    /// Names the jobs that failed, with their causes, and says what to do.
    pub fn report(failures: &[Self]) -> String {
        let jobs = count(failures.len() as u64, "job");
        format!("{jobs} failed:\n{}{}", indented(2, failures), Self::ADVICE)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.constraints.join(", "), self.cause)
    }
}
