//! The records of formats 1 and 2. They can no longer change, so the code works with types of its
//! own, and converts at the edge.

pub mod definition;
pub mod description;

/// A description or a definition says something that those of 0.2.0 cannot.
#[derive(Clone, Copy, Debug, thiserror::Error, PartialEq, Eq)]
#[error("the records of tsinv 0.2 cannot hold {0}")]
pub struct TooNew(pub &'static str);
