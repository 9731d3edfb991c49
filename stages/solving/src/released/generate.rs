//! Finding series that have given results, or the reason why there is none.

pub use crate::generator::{
    Conflict, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Outcome, Progress, Reason,
    Request, Target, generate,
};
