//! The lengths at which no series obeys the rules.
//!
//! The states that words of one length reach determine those of the next length. There are only
//! so many sets of states, so they come round again, and from there on the answer repeats.

use std::collections::BTreeSet;
use std::fmt;

use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::automata::explore::{Numbering, StateId};
use crate::error::DefinitionError;
use crate::given::Given;
use crate::limit::{Budget, Limit};

/// The most lengths, or ranges of them, that a text lists.
const MOST_LISTED: usize = 12;

/// Says for every length whether some series of it is allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lengths {
    /// The answers from length 1 on. The last `period` of them repeat for ever.
    allowed: Vec<bool>,
    period: usize,
}

impl Given {
    /// The lengths that the allowed series have.
    #[doc(hidden)]
    pub fn allowed_lengths(&self) -> Result<Lengths, DefinitionError> {
        let (alphabet, everything) = (self.alphabet(&[])?, Dfa::everything(3));
        let words = self.allowed(&alphabet)?.unwrap_or(&everything);
        let start = BTreeSet::from([0]);
        let first = if alphabet.extra_values() == 0 { successors(words, &start) } else { start };
        Ok(Lengths::of(words, first)?)
    }
}

fn successors(dfa: &Dfa, states: &BTreeSet<StateId>) -> BTreeSet<StateId> {
    let letters = 0..dfa.letters() as Letter;
    let onward = |&state: &StateId| letters.clone().filter_map(move |l| dfa.next(state, l));
    states.iter().flat_map(onward).collect()
}

impl Lengths {
    /// The lengths that `dfa` accepts, if series of one value lead to the states `first`.
    fn of(dfa: &Dfa, first: BTreeSet<StateId>) -> Result<Self, Limit> {
        let (mut sets, mut budget) = (Numbering::default(), Budget::for_automaton());
        let (mut allowed, mut latest) = (Vec::new(), sets.id(first)?);
        while let Some((_, states)) = sets.visit() {
            budget.spend(states.len() * dfa.letters())?;
            allowed.push(states.iter().any(|&state| dfa.accepting(state)));
            latest = sets.id(successors(dfa, &states))?;
        }
        Ok(Self { period: allowed.len() - latest, allowed }.shortened())
    }

    /// The same answers with the shortest period, starting as early as it can.
    fn shortened(mut self) -> Self {
        let cycle = &self.allowed[self.allowed.len() - self.period..];
        let repeats =
            |&shift: &usize| (0..cycle.len()).all(|i| cycle[i] == cycle[(i + shift) % cycle.len()]);
        self.period = (1..cycle.len()).find(repeats).unwrap_or(self.period);
        while let Some(earlier) = self.allowed.len().checked_sub(self.period + 1)
            && self.allowed[earlier] == self.allowed[earlier + self.period]
        {
            self.allowed.pop();
        }
        self
    }

    /// Whether some series of this many values is allowed.
    pub fn contains(&self, length: usize) -> bool {
        let start = self.allowed.len() - self.period;
        match length.checked_sub(1) {
            None => false,
            Some(index) if index < start => self.allowed[index],
            Some(index) => self.allowed[start + (index - start) % self.period],
        }
    }

    /// Whether every length has an allowed series.
    pub fn is_all(&self) -> bool {
        !self.allowed.contains(&false)
    }

    /// Whether no length has one.
    pub fn is_empty(&self) -> bool {
        !self.allowed.contains(&true)
    }

    /// The lengths with no series, such as `2 to 4` and `9 or more`.
    fn gaps(&self) -> Vec<String> {
        let (mut gaps, mut first) = (Vec::new(), 1);
        let start = self.allowed.len() - self.period;
        for run in self.allowed[..start].chunk_by(|a, b| a == b) {
            match (run[0], run.len()) {
                (true, _) => {}
                (false, 1) => gaps.push(first.to_string()),
                (false, count) => gaps.push(format!("{first} to {}", first + count - 1)),
            }
            first += run.len();
        }
        for length in (first..first + self.period).filter(|&length| !self.contains(length)) {
            gaps.push(match self.period {
                1 => format!("{length} or more"),
                period => format!("{length}, {}, {}, …", length + period, length + 2 * period),
            });
        }
        gaps
    }
}

/// A sentence on the lengths that have no series.
impl fmt::Display for Lengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_all() {
            return write!(f, "The rules allow some series of every length.");
        } else if self.is_empty() {
            return write!(f, "The rules allow no series, of any length.");
        }
        let mut gaps = self.gaps();
        if gaps.len() > MOST_LISTED {
            gaps.truncate(MOST_LISTED);
            gaps.push("some others".into());
        }
        let text = gaps.join(", or ");
        let stop = if text.ends_with('…') { "" } else { "." };
        write!(f, "The rules allow no series of length {text}{stop}")
    }
}
