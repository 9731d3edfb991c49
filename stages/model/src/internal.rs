//! What the crates of tsinv share. It is not offered to other programs, and may change in any
//! release.

pub use crate::automata::explore::{Numbering, coarsest_partition};
pub use crate::automata::register::{Register, RegisterAutomaton, Transition, Update};
pub use crate::automata::run::{Run, SeriesRun};
pub use crate::automata::weighted::{Arc, StateId, WeightedAutomaton};
pub use crate::claims::description::{
    Description, Exactness, Invariant, Origin, Refutation, Tally, parts,
};
pub use crate::claims::facet::{Facet, LengthCondition, second_point_query};
pub use crate::claims::family::{Family, LinearSet};
pub use crate::claims::maximum::Maximum;
pub use crate::claims::proof::Step;
pub use crate::constraint::{Constraint, Definition, DefinitionError};
pub use crate::given::Given;
pub use crate::given::lengths::Lengths;
pub use crate::given::product::Product;
pub use crate::given::rule::{MAX_BOUND, Rule};
pub use crate::given::values::{MAX_VALUES, Values};
pub use crate::given::watch::{Breach, Watch};
pub use crate::limit::{Budget, Limit, MAX_STATES};
pub use crate::logic::atom::{Atom, Relation};
pub use crate::logic::floor::Floor;
pub use crate::logic::formula::{Formula, Kind};
pub use crate::logic::notation::Notation;
pub use crate::logic::query::Query;
pub use crate::logic::sweep::Sweep;
pub use crate::pattern::dfa::Dfa;
pub use crate::pattern::matcher::Matcher;
pub use crate::pattern::matches::{Feature, Language, Pattern};
pub use crate::pattern::scan::{Datum, Match};
pub use crate::pattern::widths::{Scanner, Widths};
pub use crate::signature::{Letter, Signature, letter_of, series_of, signature_of};
pub use crate::vector::{DIMENSION, MAX_RESULTS, MAX_STORED, Vector, gcd};

/// Statements, and what it takes to prove one.
pub mod statement {
    pub use crate::statement::parse::MAX_NESTING;
    pub use crate::statement::tokens::{MAX_CHARACTERS, MAX_NUMBER};
}
pub use crate::statement::expression::Statement;
