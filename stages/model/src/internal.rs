//! What the crates of tsinv share. It is not offered to other programs, and may change in any
//! release.

pub use crate::alphabet::{
    Alphabet, Letter, Meaning, Signature, letter_of, series_of, signature_of,
};
pub use crate::automata::dfa::Dfa;
pub use crate::automata::distances::{
    Edge, NoLeast, ShortestPaths, UNBOUNDED, UNREACHED, least_costs, shortest_paths,
};
pub use crate::automata::explore::{Numbering, StateId, coarsest_partition, mark_ancestors};
pub use crate::automata::register::{Register, RegisterAutomaton, Transition, Update};
pub use crate::automata::run::Run;
pub use crate::automata::weighted::{Arc, Passage, WeightedAutomaton};
pub use crate::claims::basis::Basis;
pub use crate::claims::description::{
    Description, Exactness, Invariant, Origin, Refutation, Tally, parts,
};
pub use crate::claims::facet::{Facet, LengthCondition, second_point_query};
pub use crate::claims::family::{Family, LinearSet};
pub use crate::claims::maximum::Maximum;
pub use crate::claims::product::{ProductFormula, ProductInvariant};
pub use crate::constraint::Constraint;
pub use crate::definition::{Definition, Function};
pub use crate::error::DefinitionError;
pub use crate::given::Given;
pub use crate::given::allowed::Past;
pub use crate::given::ends::{Ends, MAX_HISTORY};
pub use crate::given::lengths::Lengths;
pub use crate::given::rule::{Condition, MAX_BOUND, Rule, Sight};
pub use crate::given::watch::{Breach, Watch};
pub use crate::joint::{Joint, common_to};
pub use crate::limit::{Budget, Limit, MAX_STATES};
pub use crate::linear::form::Form;
pub use crate::linear::vector::{DIMENSION, MAX_RESULTS, MAX_STORED, Vector};
pub use crate::linear::{Linear, gcd};
pub use crate::logic::atom::{Atom, Relation};
pub use crate::logic::domain::{Domain, Line, Shift};
pub use crate::logic::formula::{Formula, Kind};
pub use crate::logic::notation::{Notation, Symbols};
pub use crate::logic::query::{MAX_QUERY_RESULTS, Queried, Query};
pub use crate::logic::signs::Signs;
pub use crate::logic::sweep::Sweep;
pub use crate::measure::{Aggregator, Feature, Measure};
pub use crate::pattern::cores::Mark;
pub use crate::pattern::matcher::{Matcher, Summed};
pub use crate::pattern::matches::{Language, Pattern};
pub use crate::pattern::places::{MAX_PLACE, Places};
pub use crate::pattern::scan::{Datum, Match};
pub use crate::proof::Step;

/// Statements, and what it takes to prove one.
pub mod statement {
    pub use crate::linear::polynomial::{Monomial, Polynomial};
    pub use crate::proof::certificate::{Certificate, Inference, Summand};
    pub use crate::statement::case::Case;
    pub use crate::statement::condition::{Auxiliary, Condition};
    pub use crate::statement::expression::Rounding;
    pub use crate::statement::parse::MAX_NESTING;
    pub use crate::statement::subject::Subject;
    pub use crate::statement::tie::Tie;
    pub use crate::statement::tokens::{MAX_CHARACTERS, MAX_NUMBER};
}
pub use crate::error::TooNew;
pub use crate::released::floor::Floor;
pub use crate::released::product::Product;
pub use crate::short_points::ShortPoints;
pub use crate::statement::expression::Statement;
pub use crate::values::{MAX_MAGNITUDE, MAX_VALUES, Range, Values, parse_range};
