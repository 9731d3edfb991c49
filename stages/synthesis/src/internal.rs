//! What the crates of tsinv share. It is not offered to other programs, and may change in any
//! release.

pub use crate::automata::NoAutomaton;
pub use crate::automata::gap::gap_automaton;
pub use crate::automata::loss::{LossAutomaton, loss_automaton};
pub use crate::automata::transducer::{Phase, Transducer, register_automaton, seed_transducer};
pub use crate::enumerate::Enumeration;
pub use crate::hull::Hull;
pub use crate::prove::product::{Intersection, intersection_automaton};
pub use crate::shared::cone::faces;
pub use crate::shared::job::{Class, Job};
pub use crate::shared::settings::{ALGORITHM_VERSION, Method, Mining, Settings};
pub use crate::shared::solution::{JobError, Shortfall, Solution};
pub use crate::shared::symmetry::Prepared;

/// Linear and integer programs.
pub mod lp {
    pub use crate::lp::{
        Answer, Options, Point, Program, Rounding, Row, Solver, Variable, roundings,
    };
}
