//! What the crates of tsinv share. It is not offered to other programs, and may change in any
//! release.

/// Series that have given results, or the reason why there is none.
pub mod generate {
    pub use crate::generator::{
        Conflict, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Options, Outcome, Progress,
        Reason, Request, Target, generate, most_series,
    };
}

/// The linear equations among any number of results.
pub mod equations {
    pub use crate::joint::equations::{Equation, equations_among};
}

/// Assuming less, so that automata stay small.
pub mod relaxation {
    pub use crate::relaxation::{Relaxation, relaxations};
}
