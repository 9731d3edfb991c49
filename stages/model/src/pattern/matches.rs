//! Patterns as they are written, what they mean, and the features of their maximal matches.
//!
//! A maximal match is a factor of the word that matches and lies inside no longer one.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{DefinitionError, Dfa, Letter, Limit, Matcher, WeightedAutomaton};

/// A pattern as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern {
    /// A regular expression over `<`, `=` and `>`, or over values.
    pub regex: String,
    /// How many values at the start of a match do not count towards its width.
    pub before: u32,
    /// How many values at its end do not.
    pub after: u32,
}

/// What is added up over the maximal matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Feature {
    /// One for each: the family `nb`.
    Count,
    /// The width of each: the family `sum_width`.
    Width,
}

/// What a pattern means, whatever its spelling.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Language {
    /// The words that match.
    pub dfa: Dfa,
    /// As in [`Pattern`].
    pub before: u32,
    /// As in [`Pattern`].
    pub after: u32,
}

impl Feature {
    /// The start of the names of this family.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Count => "nb_",
            Self::Width => "sum_width_",
        }
    }
}

impl Pattern {
    /// Parses an expression of comparisons, and checks that every match has a width.
    pub fn language(&self) -> Result<Language, DefinitionError> {
        Ok(self.matcher(None)?.language)
    }
}

impl Language {
    /// A digest of the constraint that adds up `feature` over this language.
    pub fn fingerprint(&self, feature: Feature) -> [u8; 32] {
        let head = [feature as i64, self.before.into(), self.after.into()];
        crate::constraint::digest(head.into_iter().chain(self.dfa.table()))
    }

    /// The maximal matches in `word`, as ranges of letters. The time is quadratic.
    pub fn maximal_matches(&self, word: &[Letter]) -> Vec<Range<usize>> {
        let mut matches: Vec<Range<usize>> = Vec::new();
        for start in 0..word.len() {
            let states = word[start..].iter().scan(0, |state, &letter| {
                *state = self.dfa.next(*state, letter)?;
                Some(*state)
            });
            let ends = (start + 1..).zip(states).filter(|&(_, state)| self.dfa.accepting(state));
            if let Some((end, _)) = ends.last()
                && matches.last().is_none_or(|last| last.end < end)
            {
                matches.push(start..end);
            }
        }
        matches
    }

    /// The automaton that adds up `feature` over the maximal matches.
    pub fn weighted(&self, feature: Feature) -> Result<WeightedAutomaton, Limit> {
        Matcher { language: self.clone(), values: None }.weighted(feature)
    }
}
