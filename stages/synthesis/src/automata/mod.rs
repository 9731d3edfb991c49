//! The automata of the paper, all derived from a constraint's definition.

pub mod atoms;
pub mod delay;
pub mod gap;
pub mod loss;
mod regret;
pub mod transducer;

use thiserror::Error;
use tsinv_model::internal::{Atom, DefinitionError, Limit};

/// Why a constraint has no automaton of the kind asked for.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoAutomaton {
    /// Only a pattern has a seed transducer.
    #[error("it is defined by a register automaton, not by a pattern")]
    NotAPattern,
    /// Seed transducers are derived for patterns of comparisons.
    #[error("its pattern reads values, and seed transducers read comparisons")]
    ReadsValues,
    /// Seed transducers are decorated for counts and summed widths.
    #[error(
        "seed transducers are derived for `nb` and `sum_width` of a pattern that matches anywhere"
    )]
    OtherMeasure,
    /// No finite automaton computes the result.
    #[error("the greatest and the least of a width or a surface are no sums along a path")]
    Guessed,
    /// The constraints cannot be read together.
    #[error("{0}")]
    Incompatible(DefinitionError),
    /// No counter of finite size decides this atom.
    #[error(
        "no counter decides `{0}`, as the difference of its two sides has no bound in either direction"
    )]
    Unbounded(Atom),
    /// The loss automaton is derived for all series, and values or rules change the loss.
    #[error(
        "values and rules change the shortest series with a result, and loss automata are derived \
         without them; the gap automaton takes them into account"
    )]
    Restricted,
    /// The pattern is not recognisable by a seed transducer.
    #[error(
        "its pattern has no seed transducer: no single match in progress accounts for every letter"
    )]
    NoTransducer,
    /// The loss is not a sum of regrets.
    #[error("the length of the shortest series with a given result is not linear in that result")]
    NotHomogeneous,
    /// The maximum does not bound the result by a single slope.
    #[error("its maximum up(n) was not found, or grows at different rates for different lengths")]
    IrregularMaximum,
    /// The automaton would be too large.
    #[error("{0}")]
    TooLarge(#[from] Limit),
}
