//! A constraint: a name, a definition, and the exact automaton built from that definition.

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::{Feature, Language, Limit, Pattern, RegisterAutomaton, Signature, WeightedAutomaton};

/// How a constraint is defined. A database stores this and nothing derived from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Definition {
    /// A feature summed over the maximal matches of a pattern.
    Pattern(Feature, Pattern),
    /// The result of an incremental register automaton.
    Automaton(RegisterAutomaton),
}

/// Why a definition is refused.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants and their fields")]
#[non_exhaustive]
pub enum DefinitionError {
    #[error("{problem} (column {column})\n    {text}\n    {:>column$}", '^')]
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
    signature: Signature,
    language: Option<(Feature, Language)>,
    automaton: WeightedAutomaton,
}

impl Constraint {
    /// Checks `definition` and builds its automaton.
    pub fn new(name: impl Into<String>, definition: Definition) -> Result<Self, DefinitionError> {
        let (signature, automaton, language) = match &definition {
            Definition::Pattern(feature, pattern) => {
                let language = pattern.language()?;
                (Signature::comparisons(), language.weighted(*feature)?, Some((*feature, language)))
            }
            Definition::Automaton(registers) => {
                registers.check_incremental()?;
                (registers.signature.clone(), registers.weighted()?, None)
            }
        };
        if automaton.states().is_empty() {
            return Err(DefinitionError::Malformed("it accepts no series".into()));
        }
        Ok(Self { name: name.into(), definition, signature, language, automaton })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its definition, as written.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// What its automaton reads.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The feature and the language, if it is defined by a pattern.
    pub fn language(&self) -> Option<(Feature, &Language)> {
        self.language.as_ref().map(|(feature, language)| (*feature, language))
    }

    /// The automaton whose paths weigh (n, R).
    pub fn automaton(&self) -> &WeightedAutomaton {
        &self.automaton
    }

    /// A digest of all that results can depend on. The name is left out, and so are the spelling
    /// of an expression and the names of states and registers.
    pub fn fingerprint(&self) -> [u8; 32] {
        match (&self.language, &self.definition) {
            (Some((feature, language)), _) => language.fingerprint(*feature),
            (None, Definition::Automaton(automaton)) => automaton.fingerprint(),
            (None, Definition::Pattern(..)) => unreachable!("a pattern always has a language"),
        }
    }
}

/// A digest of `numbers` that is the same on every machine.
pub(crate) fn digest(numbers: impl IntoIterator<Item = i64>) -> [u8; 32] {
    let bytes: Vec<u8> = numbers.into_iter().flat_map(i64::to_le_bytes).collect();
    blake3::hash(&bytes).into()
}
