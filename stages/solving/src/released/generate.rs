//! Finding series that have given results, or the reason why there is none.

pub use crate::generator::{
    Conflict, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Outcome, Progress, Reason,
    Request, Target,
};

/// Answers `request`, and keeps `progress` up to date for another thread to read.
pub fn generate(request: &Request, progress: &Progress) -> Result<Outcome, GenerateError> {
    crate::generator::generate(request, Default::default(), progress)
}
