//! The released calls on signatures, values and rules.

use std::cmp::Ordering;

use crate::alphabet::{Alphabet, Letter, Signature};
use crate::automata::dfa::Dfa;
use crate::constraint::Constraint;
use crate::definition;
use crate::error::DefinitionError;
use crate::given::Given;
use crate::given::lengths::Lengths;
use crate::given::rule::Rule;
use crate::given::syntax::FORMS;

use crate::definition::stored::Definition;
use crate::joint::common_to;
use crate::limit::{Limit, MAX_STATES};
use crate::measure::Measure;
use crate::pattern::matches::Pattern;
use crate::values::Values;

impl Signature {
    /// The signature of the patterns: `<`, `=` or `>` between neighbours.
    pub fn comparisons() -> Self {
        Alphabet::comparisons().signature().clone()
    }

    /// Whether this is the signature of the patterns.
    pub fn is_comparisons(&self) -> bool {
        Alphabet::from(self).is_comparisons()
    }

    /// The comparison that each letter stands for, if the letters are among `<`, `=` and `>`.
    pub fn orders(&self) -> Option<Vec<Ordering>> {
        Alphabet::from(self).orders().map(Vec::from)
    }

    /// The value that each letter stands for, if the letters are integers.
    pub fn values(&self) -> Option<Vec<i64>> {
        Alphabet::from(self).values().map(Vec::from)
    }

    /// The word that it reads `series` as, or `None` if a value or a comparison has no letter.
    pub fn word_of(&self, series: &[i64]) -> Option<Vec<Letter>> {
        Alphabet::from(self).word_of(series)
    }

    /// The text of `word`. Letters are set apart by spaces if any has a longer name.
    pub fn spell(&self, word: &[Letter]) -> String {
        Alphabet::from(self).spell(word)
    }
}

impl Values {
    /// The signature whose letters are these values.
    pub fn signature(self) -> Signature {
        self.alphabet().signature().clone()
    }
}

impl Rule {
    /// Reads a rule such as `min_width_on >= 3`. `find` gives the pattern of a name, or says why
    /// there is none.
    pub fn parse(
        text: &str,
        find: impl FnOnce(&str) -> Result<Pattern, String>,
    ) -> Result<Self, DefinitionError> {
        Self::read(text, |name| {
            let (aggregator, feature, pattern) = Measure::read_name(name).ok_or(FORMS)?;
            Ok(definition::Definition::Measure(Measure::new(aggregator, feature, find(pattern)?)))
        })
    }
}

/// All that the released calls can say of an automaton that cannot be built.
fn limit_of(error: DefinitionError) -> Limit {
    if let DefinitionError::TooLarge(limit) = error { limit } else { Limit::States(MAX_STATES) }
}

impl Given {
    /// What all `constraints` assume, and the alphabet in which they are read together.
    pub fn common_to<'a>(
        constraints: &[&'a Constraint],
    ) -> Result<(&'a Self, Signature), DefinitionError> {
        common_to(constraints).map(|(given, alphabet)| (given, alphabet.signature().clone()))
    }

    /// The alphabet in which constraints with these `definitions` are read together.
    pub fn signature(&self, definitions: &[&Definition]) -> Result<Signature, DefinitionError> {
        let working: Vec<_> = definitions.iter().map(|&stored| stored.clone().into()).collect();
        Ok(self.alphabet(&Vec::from_iter(&working))?.signature().clone())
    }

    /// The words over `signature` that it allows, or `None` if it assumes nothing.
    pub fn allowed_words(&self, signature: &Signature) -> Result<Option<&Dfa>, Limit> {
        match signature.arity {
            _ if self.assumes_nothing() => Ok(None),
            1 => self.allowed_series(),
            _ => self.allowed_comparisons(),
        }
    }

    /// The signatures of the allowed series. It is `None` if that does not say which series are
    /// allowed, since a rule [reads values](Self::reads_values).
    pub fn allowed_comparisons(&self) -> Result<Option<&Dfa>, Limit> {
        static EVERYTHING: std::sync::LazyLock<Dfa> =
            std::sync::LazyLock::new(|| Dfa::everything(3));
        if self.reads_values() {
            return Ok(None);
        }
        Ok(self.allowed(&Alphabet::comparisons()).map_err(limit_of)?.or(Some(&EVERYTHING)))
    }

    /// The allowed series themselves, with the values as letters. It is `None` if the values are
    /// unbounded.
    pub fn allowed_series(&self) -> Result<Option<&Dfa>, Limit> {
        self.values().map_or(Ok(None), |values| self.allowed(&values.alphabet()).map_err(limit_of))
    }

    /// The lengths that the allowed series have.
    pub fn lengths(&self) -> Result<Lengths, Limit> {
        self.allowed_lengths().map_err(limit_of)
    }

    /// The lowest series that `signature` reads as `word`, or `None` if its letters are names. If
    /// the word is allowed, so is the series.
    pub fn series(&self, signature: &Signature, word: &[Letter]) -> Option<Vec<i64>> {
        self.series_of(&signature.into(), word)
    }
}
