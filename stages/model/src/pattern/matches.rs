//! The definition of `nb` and `sum_width`, as a weighted automaton.
//!
//! A maximal match is a factor of the signature that matches and lies inside no longer one. The
//! automaton guesses where each starts and ends. The guess is right exactly when each guessed
//! factor matches, none lies inside another, and every match lies inside one. The last is checked
//! by following all other partial matches: once no guessed match around them is open, they may
//! never accept again. So each word has one accepting path, also where maximal matches overlap.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::syntax::parse;
use crate::{Budget, DefinitionError, Dfa, Letter, Limit, StateId, Vector, WeightedAutomaton};

/// A pattern as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern {
    /// A regular expression over `<`, `=` and `>`.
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
    /// Parses the expression and checks that every match has a width.
    pub fn language(&self) -> Result<Language, DefinitionError> {
        let dfa = Dfa::of(&parse(&self.regex)?)?;
        let (before, after) = (self.before, self.after);
        let shortest = dfa.shortest().unwrap_or(0);
        let width = shortest as i64 + 1 - i64::from(before) - i64::from(after);
        if shortest == 0 {
            Err(DefinitionError::MatchesEmptyWord)
        } else if width < 0 {
            Err(DefinitionError::NegativeWidth { shortest, before, after, width })
        } else {
            Ok(Language { dfa, before, after })
        }
    }
}

/// A guessed maximal match that has not ended.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Open {
    state: StateId,
    /// The partial matches that began inside it, before the next guessed one.
    inside: Vec<StateId>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Guess {
    /// Oldest first, which is the order in which they must end.
    open: Vec<Open>,
    /// The partial matches that may never accept again.
    barred: Vec<StateId>,
}

impl Language {
    /// A digest of the constraint that adds up `feature` over this language.
    pub fn fingerprint(&self, feature: Feature) -> [u8; 32] {
        let mut numbers = vec![feature as i64, self.before.into(), self.after.into()];
        for state in 0..self.dfa.states() {
            numbers.push(self.dfa.accepting(state).into());
            numbers.extend(
                (0..3).map(|letter| self.dfa.next(state, letter).map_or(-1, |to| to as i64)),
            );
        }
        crate::constraint::digest(numbers)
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
        let (per_letter, per_match) = match feature {
            Feature::Count => (0, 1),
            Feature::Width => (1, 1 - i64::from(self.before) - i64::from(self.after)),
        };
        let mut budget = Budget::for_automaton();
        WeightedAutomaton::build([(Guess::default(), Vector::LENGTH)], |guess, arcs| {
            let inside: usize = guess.open.iter().map(|open| 8 + open.inside.len()).sum();
            budget.spend(2 * (inside + guess.barred.len()))?;
            for (letter, starts) in (0..3).flat_map(|letter| [(letter, false), (letter, true)]) {
                let Some(mut next) = self.read(&guess, letter, starts) else { continue };
                let gain = per_letter * next.open.len() as i64;
                arcs.push((letter, next.clone(), Vector::new(&[1, gain])));
                if next.open.first().is_some_and(|oldest| self.dfa.accepting(oldest.state)) {
                    let ended = next.open.remove(0);
                    next.barred.extend(ended.inside.into_iter().chain([ended.state]));
                    next.barred.sort_unstable();
                    next.barred.dedup();
                    arcs.push((letter, next, Vector::new(&[1, gain + per_match])));
                }
            }
            Ok(guess.open.is_empty().then_some(Vector::ZERO))
        })?
        .reduced()
    }

    /// Reads `letter`, at which a maximal match `starts` or not. `None` if the guess is wrong.
    fn read(&self, guess: &Guess, letter: Letter, starts: bool) -> Option<Guess> {
        let mut guess = guess.clone();
        match guess.open.last_mut() {
            _ if starts => guess.open.push(Open { state: 0, inside: Vec::new() }),
            Some(youngest) => youngest.inside.push(0),
            None => guess.barred.push(0),
        }
        // A partial match in the state of an older one accepts when that one does. It adds
        // nothing, and a guessed one could not end after the older one is barred.
        let mut older: Vec<StateId> = Vec::new();
        let advance = |states: &[StateId], older: &mut Vec<StateId>| {
            let mut next: Vec<_> =
                states.iter().filter_map(|&q| self.dfa.next(q, letter)).collect();
            next.sort_unstable();
            next.dedup();
            next.retain(|state| !older.contains(state));
            older.extend(&next);
            next
        };
        guess.barred = advance(&guess.barred, &mut older);
        if guess.barred.iter().any(|&state| self.dfa.accepting(state)) {
            return None;
        }
        for open in &mut guess.open {
            open.state = advance(&[open.state], &mut older).pop()?;
            open.inside = advance(&open.inside, &mut older);
        }
        Some(guess)
    }
}
