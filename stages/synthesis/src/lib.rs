//! Discovers and proves the invariants of a set of constraints. It does no I/O.
//!
//! A [`Job`] runs all stages and is a pure function of the definitions and the [`Settings`]. Data and
//! floating point only propose: each invariant comes with a proof for every length. The points of
//! one length and the automata of the paper are also available on their own.
//!
//! To read the source, start with `stages.rs`, which calls the stages in order.
//!
//! ```
//! use tsinv_model::{Constraint, Definition, Exactness, Feature, Pattern};
//! use tsinv_synthesis::{Job, Prepared, Settings};
//!
//! let pattern = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let peaks = Constraint::new("nb_peak", Definition::Pattern(Feature::Count, pattern))?;
//! let settings = Settings::default();
//! let peaks = Prepared::new(peaks, &settings);
//!
//! let job = Job::new(&[&peaks], &[]);
//! let description = job.orient(job.solve(&settings)?);
//! assert_eq!(description.invariants[0].formula.to_string(), "2*R1 <= n - 1");
//! assert_eq!(description.exactness, Exactness::Complete);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automata;
mod complete;
mod dominance;
mod enumerate;
mod hull;
#[doc(hidden)]
pub mod internal;
mod linear;
mod lp;
mod mine;
mod prove;
mod shared;
mod stages;

pub use automata::NoAutomaton;
pub use automata::gap::gap_automaton;
pub use automata::loss::{LossAutomaton, loss_automaton};
pub use automata::transducer::{Phase, Transducer, register_automaton, seed_transducer};
pub use enumerate::Enumeration;
pub use hull::Hull;
pub use prove::product::{Intersection, intersection_automaton};
#[doc(hidden)]
pub use shared::cone::faces;
pub use shared::job::{Class, Job};
pub use shared::settings::{ALGORITHM_VERSION, Method, Mining, Settings};
pub use shared::solution::{JobError, Shortfall, Solution};
pub use shared::symmetry::Prepared;
