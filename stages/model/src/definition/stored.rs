//! The definition of a constraint, as formats 1 and 2 store it.

use serde::{Deserialize, Serialize};

use crate::automata::register::RegisterAutomaton;
use crate::error::TooNew;
use crate::measure::{Aggregator, Measure};
use crate::pattern::matcher::Summed;
use crate::pattern::matches::Pattern;
use crate::{definition, measure};

/// How a constraint is defined, if it is a count, a summed width or an own automaton.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Definition {
    /// A feature summed over the maximal matches of a pattern.
    Pattern(Feature, Pattern),
    /// The result of an incremental register automaton.
    Automaton(RegisterAutomaton),
}

/// What is added up over the maximal matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Feature {
    /// One for each: the family `nb`.
    Count,
    /// The width of each: the family `sum_width`.
    Width,
}

impl From<Definition> for definition::Definition {
    fn from(stored: Definition) -> Self {
        let (feature, pattern) = match stored {
            Definition::Pattern(Feature::Count, pattern) => (measure::Feature::One, pattern),
            Definition::Pattern(Feature::Width, pattern) => (measure::Feature::Width, pattern),
            Definition::Automaton(automaton) => return Self::Automaton(automaton),
        };
        Self::Measure(Measure::new(Aggregator::Sum, feature, pattern))
    }
}

impl TryFrom<definition::Definition> for Definition {
    type Error = TooNew;

    fn try_from(working: definition::Definition) -> Result<Self, TooNew> {
        let Measure { aggregator, feature, pattern } = match working {
            definition::Definition::Measure(measure) => measure,
            definition::Definition::Automaton(automaton) => return Ok(Self::Automaton(automaton)),
        };
        match (aggregator, feature, pattern) {
            (Aggregator::Sum, measure::Feature::One, Some(p)) => {
                Ok(Self::Pattern(Feature::Count, p))
            }
            (Aggregator::Sum, measure::Feature::Width, Some(p)) => {
                Ok(Self::Pattern(Feature::Width, p))
            }
            _ => Err(TooNew("a measure other than `nb` and `sum_width`")),
        }
    }
}

impl From<Feature> for Summed {
    fn from(feature: Feature) -> Self {
        match feature {
            Feature::Count => Self::Count,
            Feature::Width => Self::Width,
        }
    }
}
