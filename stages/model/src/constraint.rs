//! A constraint: a name, a definition, and the exact automaton built from that definition.

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::{
    Feature, Given, Language, Limit, Matcher, Pattern, Product, RegisterAutomaton, Signature,
    Values, WeightedAutomaton,
};

/// How a constraint is defined. A database stores this and nothing derived from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Definition {
    /// A feature summed over the maximal matches of a pattern.
    Pattern(Feature, Pattern),
    /// The result of an incremental register automaton.
    Automaton(RegisterAutomaton),
}

impl Definition {
    /// The letters that it is written in. A pattern of values needs their range.
    pub fn signature(&self, values: Option<Values>) -> Result<Signature, DefinitionError> {
        match self {
            Self::Pattern(_, pattern) if pattern.reads_values() => {
                values.map(Values::signature).ok_or(DefinitionError::NeedsValues)
            }
            Self::Pattern(..) => Ok(Signature::comparisons()),
            Self::Automaton(automaton) => Ok(automaton.signature.clone()),
        }
    }
}

/// Why a definition is refused.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants and their fields")]
#[non_exhaustive]
pub enum DefinitionError {
    #[error("{problem} (column {column})\n    {text}\n    {}^", " ".repeat(column.saturating_sub(1)))]
    Syntax { text: String, column: usize, problem: String },
    #[error("the expression matches the empty word, so its matches cannot be counted")]
    MatchesEmptyWord,
    #[error(
        "before = {before} and after = {after} give its shortest match, of length {shortest}, \
         the negative width {width}"
    )]
    NegativeWidth { shortest: usize, before: u32, after: u32, width: i64 },
    #[error("the transition {name} {problem}")]
    Transition { index: usize, name: String, problem: String },
    #[error("{0}")]
    Malformed(String),
    #[error("it is too large: {0}")]
    TooLarge(Limit),
    #[error(
        "it reads the values themselves, so it needs their range: `values`, or --values LO..HI"
    )]
    NeedsValues,
}

impl DefinitionError {
    /// The `problem` at this `column` of `text`, counted from 0.
    pub(crate) fn syntax(text: &str, column: usize, problem: impl Into<String>) -> Self {
        let text = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        Self::Syntax { text, column: column + 1, problem: problem.into() }
    }
}

impl From<Limit> for DefinitionError {
    fn from(limit: Limit) -> Self {
        Self::TooLarge(limit)
    }
}

/// A constraint that is ready to use.
#[derive(Clone, Debug)]
pub struct Constraint {
    name: String,
    definition: Definition,
    given: Given,
    /// Its pattern, if it has one.
    matcher: Option<Matcher>,
    /// What the definition alone says, in its own letters.
    unrestricted: (Signature, WeightedAutomaton),
    /// The same on the allowed series, unless nothing is given.
    restricted: Option<(Signature, WeightedAutomaton)>,
}

impl Constraint {
    /// Checks `definition` and builds its automaton, for unbounded values and no rules.
    pub fn new(name: impl Into<String>, definition: Definition) -> Result<Self, DefinitionError> {
        Self::under(name, definition, &Given::default())
    }

    /// Checks `definition` and builds its automaton, for the series that `given` allows.
    pub fn under(
        name: impl Into<String>,
        definition: Definition,
        given: &Given,
    ) -> Result<Self, DefinitionError> {
        let (automaton, matcher) = match &definition {
            Definition::Pattern(feature, pattern) => {
                let matcher = pattern.matcher(given.values())?;
                (matcher.weighted(*feature)?, Some(matcher))
            }
            Definition::Automaton(registers) => {
                registers.check_incremental()?;
                (registers.weighted()?, None)
            }
        };
        if automaton.states().is_empty() {
            return Err(DefinitionError::Malformed("it accepts no series".into()));
        }
        let unrestricted = (definition.signature(given.values())?, automaton);
        let (name, given) = (name.into(), given.clone());
        let mut constraint =
            Self { name, definition, given, matcher, unrestricted, restricted: None };
        if !constraint.given.assumes_nothing() {
            let product = Product::of(&[&constraint])?;
            constraint.restricted = Some((product.signature().clone(), product.automaton()?));
        }
        Ok(constraint)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its definition, as written.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// The values and the rules that it assumes.
    pub fn given(&self) -> &Given {
        &self.given
    }

    /// What its automaton reads.
    pub fn signature(&self) -> &Signature {
        &self.restricted.as_ref().unwrap_or(&self.unrestricted).0
    }

    /// The feature and the language, if it is defined by a pattern of comparisons.
    pub fn language(&self) -> Option<(Feature, &Language)> {
        let (feature, matcher) = self.matcher().filter(|(_, matcher)| !matcher.reads_values())?;
        Some((feature, &matcher.language))
    }

    /// The feature and the compiled pattern, if it is defined by a pattern of either kind.
    pub fn matcher(&self) -> Option<(Feature, &Matcher)> {
        let Definition::Pattern(feature, _) = self.definition else { return None };
        Some((feature, self.matcher.as_ref()?))
    }

    /// The automaton whose paths weigh (n, R), for the allowed series. Use a [`Product`] to run
    /// several together, since their alphabets may differ.
    pub fn automaton(&self) -> &WeightedAutomaton {
        &self.restricted.as_ref().unwrap_or(&self.unrestricted).1
    }

    /// The letters of its definition, and its automaton over them with no rule applied.
    pub fn unrestricted(&self) -> (&Signature, &WeightedAutomaton) {
        (&self.unrestricted.0, &self.unrestricted.1)
    }

    /// Its result on `series`, straight from the definition, or `None` if that does not accept the
    /// series. The rules are not looked at: that is [`Given::breach`].
    pub fn result_of(&self, series: &[i64]) -> Option<i64> {
        match (self.matcher(), &self.definition) {
            (Some((Feature::Count, matcher)), _) => Some(matcher.matches(series).len() as i64),
            (Some((Feature::Width, matcher)), _) => {
                Some(matcher.matches(series).iter().map(|found| found.width).sum())
            }
            (None, Definition::Automaton(automaton)) => {
                automaton.run(&automaton.signature.word_of(series)?)?.pop()
            }
            (None, Definition::Pattern(..)) => unreachable!("a pattern always has a matcher"),
        }
    }

    /// A digest of all that results can depend on, with what is given. The name is left out, and so
    /// are the spelling of an expression and the names of states and registers.
    pub fn fingerprint(&self) -> [u8; 32] {
        let own = self.definition_fingerprint();
        if self.given.assumes_nothing() {
            return own;
        }
        digest(own.into_iter().chain(self.given.fingerprint()).map(i64::from))
    }

    /// The [`fingerprint`](Self::fingerprint) of its definition alone, whatever is given.
    pub fn definition_fingerprint(&self) -> [u8; 32] {
        match (self.matcher(), &self.definition) {
            (Some((feature, matcher)), _) => matcher.fingerprint(feature),
            (None, Definition::Automaton(automaton)) => automaton.fingerprint(),
            (None, Definition::Pattern(..)) => unreachable!("a pattern always has a matcher"),
        }
    }
}

/// A digest of `numbers` that is the same on every machine.
pub(crate) fn digest(numbers: impl IntoIterator<Item = i64>) -> [u8; 32] {
    let bytes: Vec<u8> = numbers.into_iter().flat_map(i64::to_le_bytes).collect();
    blake3::hash(&bytes).into()
}
