//! What 0.1.0 and 0.2.0 offered and the working types have outgrown, as thin conversions.
//!
//! The searches for short text, [`floor`] and [`maximum`], are here too. They were released in this
//! crate, but they serve only the display, and the checker never calls them.

mod constraint;
pub mod floor;
mod given;
mod maximum;
pub mod product;
pub mod scanner;
pub mod series_run;
pub mod stream;

use crate::linear::vector::Vector;
use crate::{automata, logic};

/// A transition, which reads one letter and adds its weight.
pub type Arc = automata::weighted::Arc<Vector>;
/// A trim automaton whose arcs carry vectors that add up to (n, R1, R2, ...).
pub type WeightedAutomaton = automata::weighted::WeightedAutomaton<Vector>;
/// A word being read.
pub type Run<'a> = automata::run::Run<'a, Vector>;
/// A statement about one linear form.
pub type Atom = logic::atom::Atom<Vector>;
/// A conjunction of atoms that no series satisfies, in normal form.
pub type Formula = logic::formula::Formula<Vector>;
/// The points with n >= 1 and results >= 0 that meet some atoms and avoid some conjunctions.
pub type Query<'a> = logic::query::Query<'a, Vector>;
