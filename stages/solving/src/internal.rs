//! What the crates of tsinv share. It is not offered to other programs, and may change in any
//! release.

/// Series that have given results, or the reason why there is none.
pub mod generate {
    pub use crate::generator::{
        Conflict, Distinct, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Options, Outcome,
        Progress, Reason, Request, Target, generate, most_series,
    };
}

/// The linear equations among any number of results.
pub mod equations {
    pub use crate::equations::{Equation, equations_among};
}

/// The results of any constraints on a series of decimals.
pub mod evaluation {
    pub use crate::evaluation::decimal::{Decimal, Mark, Problem};
    pub use crate::evaluation::{Evaluation, Outcome, Plan, TooManyPlaces};
}

/// Assuming less, so that automata stay small.
pub mod relaxation {
    pub use crate::relaxation::{Relaxation, relaxations};
}

/// Bounds on what the rest of a series can add to the results.
pub mod suffix {
    pub use crate::suffix::bounds::sharpest;
    pub use crate::suffix::costs::CostAutomaton;
    pub use crate::suffix::group::Group;
    pub use crate::suffix::members::{Constraints, Members};
    pub use crate::suffix::plan::Plan;
    pub use crate::suffix::shapes::Shape;
}

/// Results and rules in a form that a constraint solver can follow.
pub mod encoding {
    pub use crate::encoding::reader::{Cores, Fold, Reader, Registers};
    pub use crate::encoding::rules::{Test, tests};
}

/// What a linear model can be asked for.
pub mod linear {
    pub use crate::linear::invariants::ProductRow;
    pub use crate::linear::model::{Edge, Request};
    pub use crate::linear::rules::Counts;
}
