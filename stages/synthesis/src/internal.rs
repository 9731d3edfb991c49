//! What the crates of tsinv share. It is not offered to other programs, and may change in any
//! release.

pub use crate::automata::NoAutomaton;
pub use crate::automata::gap::gap_automaton;
pub use crate::automata::loss::{LossAutomaton, loss_automaton};
pub use crate::automata::transducer::{Phase, Transducer, register_automaton, seed_transducer};
pub use crate::complete::options::Options;
pub use crate::complete::search::{Outcome, find_series};
pub use crate::cone::faces;
pub use crate::enumerate::Enumeration;
pub use crate::hull::Hull;
pub use crate::intersect::product::{Intersection, intersection_automaton};
pub use crate::job::{Class, Job};
pub use crate::points::{MAX_HULL_POINTS, Solid, feasible_points, plane_hull};
pub use crate::prepared::Prepared;
pub use crate::settings::{ALGORITHM_VERSION, Method, Mining, Settings};
pub use crate::solution::{JobError, Shortfall, Solution};
pub use crate::stages::describe;
pub use crate::strength::{Known, excluded_only_by};

/// Linear and integer programs.
pub mod decide {
    pub use crate::decide::{Decision, Effort, MAX_LENGTH, Obstacle, certify, decide, holds_from};
}

pub mod lp {
    pub use crate::lp::{
        Answer, Options, Point, Program, Rounding, Row, Solver, Variable, roundings,
    };
}

/// The prover, and the conditional automata that it builds.
pub mod prover {
    pub use crate::conditional::{Stuck, restrict};
    pub use crate::prove::{PROOF_STEPS, Verdict, beyond, from_lemmas, prove};
}

/// The steps of the paper's method, which tests hold against its tables.
pub mod paper {
    pub use crate::automata::delay::RegisterIntersection;
    pub use crate::automata::gap::{by_loss, by_slack};
    pub use crate::linear::circuits::circuits;
    pub use crate::linear::paper::optima;
    pub use crate::maximum::proved as proved_maximum;
}

/// The atom automata that `constraint` has built so far. A test plants a wrong one there.
pub fn atom_automata(constraint: &Prepared) -> &crate::automata::atoms::AtomAutomata {
    &constraint.images[0].atom_automata
}
