//! What things mean in tsinv: constraints, the values and rules that they assume, the automata
//! that define them, formulas over their results, and the claims that a database makes.
//!
//! Nothing here searches for invariants. The synthesiser and the checker both build on this
//! crate, so it is what a user of a checked database still has to trust.
//!
//! ```
//! use tsinv_model::{Atom, Constraint, Definition, Feature, Formula, Pattern, Vector};
//!
//! let pattern = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let peaks = Constraint::new("nb_peak", Definition::Pattern(Feature::Count, pattern))?;
//! let point = peaks.automaton().evaluate(&tsinv_model::signature_of(&[1, 3, 2, 4, 4, 0]));
//! assert_eq!(point, Some(Vector::new(&[6, 2])));
//!
//! // No series has 2·R1 - n >= 0.
//! let bound = Formula::new([Atom::at_least(Vector::new(&[-1, 2]), 0)]);
//! assert_eq!(bound.to_string(), "2*R1 <= n - 1");
//! assert!(!bound.excludes(Vector::new(&[6, 2])));
//! # Ok::<(), tsinv_model::DefinitionError>(())
//! ```

mod automata;
mod claims;
mod constraint;
mod given;
#[doc(hidden)]
pub mod internal;
mod limit;
mod logic;
mod pattern;
mod signature;
mod statement;
mod vector;

pub use automata::explore::{Numbering, coarsest_partition};
pub use automata::register::{Register, RegisterAutomaton, Transition, Update};
pub use automata::run::{Run, SeriesRun};
pub use automata::weighted::{Arc, StateId, WeightedAutomaton};
pub use claims::description::{
    Description, Exactness, Invariant, Origin, Refutation, Tally, parts,
};
pub use claims::facet::{Facet, LengthCondition, second_point_query};
pub use claims::family::{Family, LinearSet};
pub use claims::maximum::Maximum;
pub use claims::proof::Step;
pub use constraint::{Constraint, Definition, DefinitionError};
pub use given::Given;
pub use given::lengths::Lengths;
pub use given::product::Product;
pub use given::rule::{MAX_BOUND, Rule};
pub use given::values::{MAX_VALUES, Values};
pub use given::watch::{Breach, Watch};
pub use limit::{Budget, Limit, MAX_STATES};
pub use logic::atom::{Atom, Relation};
pub use logic::floor::Floor;
pub use logic::formula::{Formula, Kind};
pub use logic::notation::Notation;
pub use logic::query::Query;
pub use logic::sweep::Sweep;
pub use pattern::dfa::Dfa;
pub use pattern::matcher::Matcher;
pub use pattern::matches::{Feature, Language, Pattern};
pub use pattern::scan::{Datum, Match};
pub use pattern::widths::{Scanner, Widths};
pub use signature::{Letter, Signature, letter_of, series_of, signature_of};
pub use vector::{DIMENSION, MAX_RESULTS, MAX_STORED, Vector, gcd};
