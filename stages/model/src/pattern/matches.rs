//! Patterns as they are written, and what they mean.
//!
//! A maximal match is a factor of the word that matches and lies inside no longer one.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::values::Values;

/// A pattern as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern {
    /// A regular expression over `<`, `=` and `>`, or over values. It may start with the places at
    /// which a match can start, as in `@6/7:` for the sixth value and every seventh after it.
    pub regex: String,
    /// How many values at the start of a match do not count towards its width.
    pub before: u32,
    /// How many values at its end do not.
    pub after: u32,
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

impl Values {
    /// The pattern `off`: a run of the least value.
    pub fn off(self) -> Pattern {
        let regex = match self.least() {
            digit @ 0..=9 => format!("{digit}+"),
            least => format!("[{least}..{least}]+"),
        };
        Pattern { regex, before: 0, after: 0 }
    }

    /// The pattern `on`: a run of any values but the least.
    pub fn on(self) -> Pattern {
        let regex = match self.least() {
            digit @ 0..=9 => format!("[^{digit}]+"),
            least => format!("[^{least}..{least}]+"),
        };
        Pattern { regex, before: 0, after: 0 }
    }
}

impl Language {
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
}
