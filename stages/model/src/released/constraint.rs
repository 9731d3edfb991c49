//! The released calls on definitions, patterns and constraints.

use crate::alphabet::Signature;
use crate::automata::weighted::WeightedAutomaton;
use crate::constraint::Constraint;
use crate::definition;
use crate::definition::stored::{Definition, Feature};
use crate::error::DefinitionError;
use crate::given::Given;
use crate::limit::Limit;
use crate::pattern::matcher::{Matcher, Summed};
use crate::pattern::matches::{Language, Pattern};
use crate::pattern::places::Places;
use crate::values::Values;

impl Feature {
    /// The start of the names of this family.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Count => "nb_",
            Self::Width => "sum_width_",
        }
    }
}

impl Definition {
    /// The letters that it is written in. A pattern of values needs their range.
    pub fn signature(&self, values: Option<Values>) -> Result<Signature, DefinitionError> {
        let alphabet =
            definition::Definition::from(self.clone()).alphabet(values.map(Into::into))?;
        Ok(alphabet.signature().clone())
    }
}

impl Pattern {
    /// Parses an expression of comparisons, and checks that every match has a width.
    pub fn language(&self) -> Result<Language, DefinitionError> {
        match self.matcher(None)? {
            matcher if matcher.places() == Places::ALL => Ok(matcher.language),
            _ => {
                Err(DefinitionError::Malformed("a pattern at fixed places has no language".into()))
            }
        }
    }
}

impl Language {
    /// A digest of the constraint that adds up `feature` over this language.
    pub fn fingerprint(&self, feature: Feature) -> [u8; 32] {
        Matcher::from(self.clone()).fingerprint(feature.into())
    }

    /// The automaton that adds up `feature` over the maximal matches.
    pub fn weighted(&self, feature: Feature) -> Result<WeightedAutomaton, Limit> {
        Matcher::from(self.clone()).weighted(feature.into())
    }
}

impl Constraint {
    /// Checks `definition` and builds its automaton, for unbounded values and no rules.
    pub fn new(name: impl Into<String>, definition: Definition) -> Result<Self, DefinitionError> {
        Self::define(name, definition.into(), &Given::default())
    }

    /// Checks `definition` and builds its automaton, for the series that `given` allows.
    pub fn under(
        name: impl Into<String>,
        definition: Definition,
        given: &Given,
    ) -> Result<Self, DefinitionError> {
        Self::define(name, definition.into(), given)
    }

    /// Its definition, as written.
    pub fn definition(&self) -> &Definition {
        self.stored.as_ref().expect("no offered call gives out a constraint of another kind")
    }

    /// What its automaton reads.
    pub fn signature(&self) -> &Signature {
        self.alphabet().signature()
    }

    /// The letters of its definition, and its automaton over them with no rule applied.
    pub fn unrestricted(&self) -> (&Signature, &WeightedAutomaton) {
        let (alphabet, automaton) = self.own_automaton();
        (alphabet.signature(), automaton)
    }

    /// The feature and the language, if it is defined by a pattern of comparisons.
    pub fn language(&self) -> Option<(Feature, &Language)> {
        let (feature, matcher) = self.matcher()?;
        let is_plain = !matcher.reads_values() && matcher.places() == Places::ALL;
        is_plain.then_some((feature, matcher.language()))
    }

    /// The feature and the compiled pattern, if it is defined by a pattern of either kind.
    pub fn matcher(&self) -> Option<(Feature, &Matcher)> {
        self.function().summed().map(|(summed, matcher)| match summed {
            Summed::Count => (Feature::Count, matcher),
            Summed::Width => (Feature::Width, matcher),
        })
    }
}
