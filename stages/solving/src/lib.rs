//! Puts constraints to work: it finds series, and builds what other solvers need to find them.
//! It does no I/O.
//!
//! | Module | Its job |
//! |---|---|
//! | [`joint`] | Any number of constraints as one automaton, and the equations among their results |
//! | [`generate`] | Series that have given results, or the reason why there is none |
//! | [`linear`] | A linear integer model of a series and its results |
//! | [`machine`] | A deterministic automaton with registers, for a solver to run |
//! | [`suffixes`] | Bounds on what the rest of a series can add to the results |
//! | [`example`] | Example words that show what a constraint computes |
//!
//! ```
//! use tsinv_model::{Constraint, Definition, Feature, Given, Pattern};
//! use tsinv_solving::generate::{Outcome, Progress, Request, Target, generate};
//!
//! let pattern = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let peaks = [Constraint::new("nb_peak", Definition::Pattern(Feature::Count, pattern))?];
//! let unbounded = Given::default();
//!
//! // A series of nine values, with three peaks among the first seven.
//! let mut request = Request::new(&peaks, &unbounded, 9);
//! request.targets.push(Target::new(0, 0..7, 3..=3));
//! let Outcome::Found(found) = generate(&request, &Progress::default())? else { panic!() };
//! assert_eq!(peaks[0].result_of(&found.series[0][..7]), Some(3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod encoding;
mod equations;
mod evaluation;
pub mod example;
mod generator;
#[doc(hidden)]
pub mod internal;
mod invariant;
pub mod linear;
pub mod machine;
mod relaxation;
mod released;
mod suffix;

pub use released::{generate, joint, suffixes};
