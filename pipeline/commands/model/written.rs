//! What each format is written from.

use tsinv_model::internal::{Given, Range};
use tsinv_solving::linear::LinearModel;

use super::remarks::Remarks;

/// A model, and what its text says about it.
pub struct Written {
    pub model: LinearModel,
    /// The name of each list of starts or ends.
    pub edges: Vec<String>,
    pub range: Range,
    pub given: Given,
    pub remarks: Remarks,
}
