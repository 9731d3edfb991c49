//! Discovers and proves the invariants of a set of constraints. It does no I/O.
//!
//! A job runs all stages, and is a pure function of the definitions and the [`Settings`]. Data and
//! floating point only propose: each invariant comes with a proof for every length. The points of
//! one length and the automata of the paper are also available on their own.
//!
//! To describe many sets, make a [`Job`] of each: jobs share their preparation, and symmetric ones
//! are solved once. To read the source, start with `stages.rs`, which calls the stages in order.
//!
//! ```
//! use tsinv_model::{Constraint, Definition, Exactness, Feature, Pattern};
//! use tsinv_synthesis::internal::{Settings, describe};
//!
//! let pattern = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let peaks = Constraint::new("nb_peak", Definition::Pattern(Feature::Count, pattern))?;
//!
//! let description = describe(&[&peaks], &Settings::default())?.description;
//! assert_eq!(description.invariants[0].formula.to_string(), "2*R1 <= n - 1");
//! assert_eq!(description.exactness, Exactness::Complete);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automata;
mod compare;
mod complete;
mod conditional;
mod cone;
mod conjecture;
mod decide;
mod dominance;
mod enumerate;
mod extremes;
mod facets;
mod hull;
#[doc(hidden)]
pub mod internal;
mod intersect;
mod job;
mod knowledge;
mod linear;
mod lp;
mod maximum;
mod memory;
mod mine;
mod mixtures;
mod points;
mod prepared;
mod prove;
mod released;
mod rhythm;
mod settings;
mod solution;
mod stages;
mod strength;
mod symmetry;

pub use automata::NoAutomaton;
pub use automata::gap::gap_automaton;
pub use automata::loss::{LossAutomaton, loss_automaton};
pub use automata::transducer::{Phase, Transducer, register_automaton, seed_transducer};
#[doc(hidden)]
pub use cone::faces;
pub use enumerate::Enumeration;
pub use hull::Hull;
pub use intersect::product::{Intersection, intersection_automaton};
pub use job::Class;
pub use prepared::Prepared;
pub use released::{Job, Solution};
pub use settings::{ALGORITHM_VERSION, Method, Mining, Settings};
pub use solution::{JobError, Shortfall};
