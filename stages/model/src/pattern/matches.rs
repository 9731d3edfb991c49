//! The definition of `nb` and `sum_width`, as a weighted automaton.
//!
//! A maximal match is a factor of the signature that matches and lies inside no longer one. So one
//! starts at a letter exactly when the longest match from there ends later than all that began
//! before. To know that, the automaton guesses an outlook on the rest of the word: the order in
//! which the states of the pattern would accept for the last time. Read backwards, outlooks follow
//! from the letters, so each word has one accepting path, also where maximal matches overlap.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::syntax::parse;
use crate::{
    Budget, DefinitionError, Dfa, Letter, Limit, Numbering, StateId, Vector, WeightedAutomaton,
};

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

/// For each state of a pattern, 0 if it accepts on no further prefix of the rest of the word, and
/// otherwise a rank that is higher the later it last does.
type Outlook = Vec<u32>;

/// An outlook, with the letters that can come next and the number of the outlook after each.
type Prospect = (Outlook, Vec<(Letter, StateId)>);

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
        let prospects = self.prospects(&mut budget)?;
        // A state is an outlook and the states of the maximal matches under way, oldest first.
        let initial = (0..prospects.len()).map(|outlook| ((outlook, Vec::new()), Vector::LENGTH));
        WeightedAutomaton::build(initial, |(outlook, mut open): (StateId, Vec<StateId>), arcs| {
            let (ranks, onward) = &prospects[outlook];
            budget.spend(onward.len() * (1 + open.len()))?;
            let ending = (outlook == 0 && open.is_empty()).then_some(Vector::ZERO);
            let starts = ranks[0] > open.last().map_or(0, |&youngest| ranks[youngest]);
            if starts {
                // A count needs only the match that ends last.
                open.retain(|_| per_letter > 0);
                open.push(0);
            }
            let gain = per_letter * open.len() as i64 + per_match * i64::from(starts);
            for &(letter, next) in onward {
                let moved = open.iter().filter_map(|&state| self.dfa.next(state, letter));
                let still_open = moved.filter(|&state| prospects[next].0[state] > 0).collect();
                arcs.push((letter, (next, still_open), Vector::new(&[1, gain])));
            }
            Ok(ending)
        })?
        .reduced()
    }

    /// All outlooks, found backwards from that of the empty word, which is number 0.
    fn prospects(&self, budget: &mut Budget) -> Result<Vec<Prospect>, Limit> {
        let (mut outlooks, mut prospects, mut arcs) =
            (Numbering::default(), Vec::new(), Vec::new());
        outlooks.id(vec![0; self.dfa.states()])?;
        while let Some((later, ranks)) = outlooks.visit() {
            budget.spend(8 * ranks.len())?;
            for letter in 0..3 {
                let last_acceptance = |state| match self.dfa.next(state, letter) {
                    Some(next) if ranks[next] > 0 => ranks[next] + 1,
                    Some(next) => u32::from(self.dfa.accepting(next)),
                    None => 0,
                };
                let times: Vec<u32> = (0..ranks.len()).map(last_acceptance).collect();
                let mut order = [&[0], &times[..]].concat();
                order.sort_unstable();
                order.dedup();
                let rank = |time: &u32| order.partition_point(|earlier| earlier < time) as u32;
                arcs.push((
                    outlooks.id(times.iter().map(rank).collect::<Outlook>())?,
                    letter,
                    later,
                ));
            }
            prospects.push((ranks, Vec::new()));
        }
        arcs.into_iter()
            .for_each(|(earlier, letter, later)| prospects[earlier].1.push((letter, later)));
        Ok(prospects)
    }
}
