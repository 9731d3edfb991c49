//! A linear integer model of a series and its results.
//!
//! Its solutions are the allowed series of one length, each with its results. It has these parts:
//!
//! - `series`: the values, and an indicator for each letter that they may spell.
//! - `grouping` and `network`: one automaton for all constraints and rules, or a few.
//! - `flow`: for each automaton, a path that reads the letters and weighs the results. `unknowns`
//!   spares it most of its variables.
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

mod flow;
mod grouping;
mod invariants;
mod network;
mod program;
mod series;
mod unknowns;

use std::ops::RangeInclusive;

use thiserror::Error;
use tsinv_model::internal::{Definition, DefinitionError, Formula, Given, Limit};

use self::flow::Layers;
use self::invariants::Invariants;
use self::program::Program;
pub use self::program::{Row, Sense, Variable, VariableId};
use self::series::Series;
pub use self::series::{Condition, Test};

/// The most arcs in all layers together, and so the greatest length too.
const MAX_SIZE: usize = 2_000_000;
/// The largest magnitude of a value. A float holds the difference of two such exactly.
const MAX_MAGNITUDE: i64 = 1_000_000_000_000_000;

/// Why there is no model.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants and their fields")]
#[non_exhaustive]
pub enum ModelError {
    #[error("the length is {0}; the limits are 1 and {MAX_SIZE}")]
    Length(usize),
    #[error("the least value, {0}, is above the greatest, {1}")]
    EmptyRange(i64, i64),
    #[error("{0}..{1} lies beyond ±{MAX_MAGNITUDE}, which is the limit")]
    Magnitude(i64, i64),
    #[error(
        "the model would have {arcs} arcs at each of {length} places; the limit is {MAX_SIZE} in all"
    )]
    TooLarge { arcs: usize, length: usize },
    #[error("there is no model of `{name}`: {problem}")]
    Refused { name: String, problem: DefinitionError },
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Variables with bounds, and linear rows over them.
#[derive(Debug)]
pub struct LinearModel {
    program: Program,
    series: Series,
    results: Vec<VariableId>,
    invariants: Invariants,
    has_paths: bool,
}

impl LinearModel {
    /// The model of the allowed series in `range`, with a result for each of `constraints`.
    #[doc(hidden)]
    pub fn of(
        constraints: &[(&str, Definition)],
        given: &Given,
        range: RangeInclusive<i64>,
        length: usize,
    ) -> Result<Self, ModelError> {
        let mut program = Program::default();
        let mut series = Series::new(&mut program, given, range, length)?;
        let results: Vec<VariableId> =
            constraints.iter().map(|&(name, _)| program.variable(name.into(), 0, 0)).collect();

        let networks = grouping::choose(constraints, given, length)?;
        let arcs: usize = networks.iter().map(|network| network.arcs().count()).sum();
        if arcs.saturating_mul(length) > MAX_SIZE {
            return Err(ModelError::TooLarge { arcs, length });
        }
        let layers: Option<Vec<Layers>> = networks.iter().map(|n| Layers::of(n, length)).collect();
        let has_paths = layers.is_some();
        match layers {
            Some(layers) => {
                for (number, layers) in (1..).zip(layers) {
                    layers.post(number, &mut program, &mut series, &results);
                }
            }
            None => program.contradiction(),
        }
        let invariants = Invariants::new(length);
        Ok(Self { program, series, results, invariants, has_paths })
    }

    /// Adds `formula`, whose results are those of the constraints at `places`. It must be proved
    /// for all series that the model allows.
    pub fn add_invariant(&mut self, formula: &Formula, places: &[usize]) {
        let results: Vec<VariableId> = places.iter().map(|&place| self.results[place]).collect();
        self.invariants.post(&mut self.program, formula, &results);
    }

    /// The variables. The model's own have a full stop in their names, but for `x1`, `x2`, ...
    pub fn variables(&self) -> &[Variable] {
        &self.program.variables
    }

    /// The rows. None is empty.
    pub fn rows(&self) -> &[Row] {
        &self.program.rows
    }

    /// The values of the series, in order.
    pub fn series(&self) -> &[VariableId] {
        self.series.values()
    }

    /// The result of each constraint.
    pub fn results(&self) -> &[VariableId] {
        &self.results
    }

    /// The variables that are 1 if a condition on the series holds, and 0 otherwise. Models of
    /// overlapping series can share them, and a solver is faster if they do.
    pub fn indicators(&self) -> impl Iterator<Item = (Condition, VariableId)> {
        self.series.indicators()
    }

    /// Whether it has no solution because an automaton accepts no series of this length.
    pub fn is_plainly_infeasible(&self) -> bool {
        !self.has_paths
    }
}
