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

mod alphabet;
mod automata;
mod claims;
mod constraint;
mod definition;
mod digest;
mod error;
mod given;
#[doc(hidden)]
pub mod internal;
mod joint;
mod limit;
mod linear;
mod logic;
mod measure;
mod pattern;
mod proof;
mod released;
mod short_points;
mod statement;
mod values;

pub use claims::stored::{Description, Invariant, Origin, Step};
pub use definition::stored::{Definition, Feature};
pub use internal::{
    Budget, Constraint, DIMENSION, DefinitionError, Dfa, Exactness, Facet, Family, Floor, Given,
    Kind, Language, LengthCondition, Lengths, Letter, Limit, LinearSet, MAX_BOUND, MAX_RESULTS,
    MAX_STATES, MAX_STORED, MAX_VALUES, Match, Matcher, Maximum, Notation, Numbering, Pattern,
    Product, Refutation, Register, RegisterAutomaton, Relation, Rule, Signature, StateId, Sweep,
    Tally, Transition, Update, Values, Vector, coarsest_partition, gcd, letter_of, parts,
    second_point_query, series_of, signature_of,
};
pub use released::scanner::{Scanner, Widths};
pub use released::series_run::SeriesRun;
pub use released::stream::{Breach, Datum, Watch};
pub use released::{Arc, Atom, Formula, Query, Run, WeightedAutomaton};
