//! A linear integer model of a series and its results.
//!
//! Its solutions are the allowed series of one length, each with its results. It has these parts:
//!
//! - `series`: the values, and an indicator for each letter that they may spell.
//! - `outputs` and `rules` say which automata are needed. `grouping` multiplies them into one
//!   `network`, or a few, and `layers` unrolls each.
//! - `flow`: for each network, a path that reads the letters and weighs the results. `unknowns`
//!   spares it most of its variables.
//! - `marks` and `features`: where the matches are, and the results that depend on their values.
//! - `neighbours` and `windows`: rules that are smaller as rows.
//! - `invariants`: rows that follow from the others, and spare a solver some search.
//!
//! ```
//! use tsinv_model::{Definition, Feature, Given, Pattern};
//! use tsinv_solving::linear::LinearModel;
//!
//! let peak = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let nb_peak = Definition::Pattern(Feature::Count, peak);
//! let model = LinearModel::new(&[("nb_peak", &nb_peak)], &Given::default(), 0..=1000, 7)?;
//! let peaks = &model.variables()[model.results()[0]];
//! assert_eq!((peaks.name.as_str(), peaks.lower, peaks.upper), ("nb_peak", 0, 3));
//! # Ok::<(), tsinv_solving::linear::ModelError>(())
//! ```

mod features;
mod flow;
mod grouping;
pub(crate) mod invariants;
mod layers;
mod limits;
mod marks;
pub(crate) mod model;
mod neighbours;
mod network;
mod outputs;
mod program;
pub(crate) mod rules;
mod series;
mod unknowns;
mod windows;

pub use self::limits::ModelError;
pub use self::model::LinearModel;
pub use self::program::{Row, Sense, Variable, VariableId};
pub use self::series::{Condition, Test};
