//! A compiled pattern, of comparisons or of values, and the automata that its maximal matches
//! define: those of `nb` and `sum_width`, and those of the rules on widths.
//!
//! Each automaton guesses an [outlook](super::outlook), and so knows the maximal matches that are
//! under way at every letter.

use std::ops::RangeInclusive;

use super::outlook::{Outlook, Outlooks};
use super::{syntax, thompson};
use crate::alphabet::Alphabet;
use crate::automata::dfa::Dfa;
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::digest::digest;
use crate::error::DefinitionError;
use crate::limit::{Budget, Limit};
use crate::linear::vector::Vector;
use crate::pattern::matches::{Language, Pattern};
use crate::pattern::places::Places;
use crate::values::Values;

/// The sums over the matches that need no value, and so also work on comparisons. Their numbers are
/// part of stored fingerprints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summed {
    /// One for each match.
    Count = 0,
    /// The width of each.
    Width = 1,
}

/// A pattern that is ready to use.
#[derive(Clone, Debug)]
pub struct Matcher {
    pub(crate) language: Language,
    /// The values that are its letters, or `None` if it reads comparisons.
    pub(crate) values: Option<Values>,
    pub(crate) places: Places,
}

impl Pattern {
    /// Whether its letters are values, as in `10+1`, and not comparisons.
    pub fn reads_values(&self) -> bool {
        syntax::reads_values(self.placed().map_or(&self.regex, |(_, expression)| expression))
    }

    /// Parses the expression and checks that every match has a width. An expression that
    /// [reads values](Self::reads_values) needs their range.
    pub fn matcher(&self, values: Option<Values>) -> Result<Matcher, DefinitionError> {
        let values = match self.reads_values() {
            true => Some(values.ok_or(DefinitionError::NeedsValues)?),
            false => None,
        };
        let (places, expression) = self.placed()?;
        let dfa = thompson::compile(
            &syntax::parse(expression, values)?,
            values.map_or(3, Values::count),
        )?;
        let (before, after) = (self.before, self.after);
        let matcher = Matcher { language: Language { dfa, before, after }, values, places };
        match matcher.language.dfa.shortest() {
            Some(0) => Err(DefinitionError::MatchesEmptyWord),
            Some(shortest) if matcher.width(shortest) < 0 => {
                let width = matcher.width(shortest);
                Err(DefinitionError::NegativeWidth { shortest, before, after, width })
            }
            _ => Ok(matcher),
        }
    }
}

impl Matcher {
    /// Whether its letters are values, and not comparisons.
    pub fn reads_values(&self) -> bool {
        self.values.is_some()
    }

    /// What it reads.
    #[doc(hidden)]
    pub fn alphabet(&self) -> Alphabet {
        self.values.map_or_else(Alphabet::comparisons, Values::alphabet)
    }

    /// The words that match, and the values of a match that are not kept.
    #[doc(hidden)]
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// Where a match may start.
    #[doc(hidden)]
    pub fn places(&self) -> Places {
        self.places
    }

    /// Whether every match keeps a value, so that it has a greatest and a least one.
    #[doc(hidden)]
    pub fn keeps_a_value(&self) -> bool {
        self.language.dfa.shortest().is_none_or(|shortest| self.width(shortest) > 0)
    }

    /// How many more values than letters a word has.
    pub(super) fn extra_values(&self) -> usize {
        usize::from(!self.reads_values())
    }

    /// The width of a match of this many `letters`.
    pub(super) fn width(&self, letters: usize) -> i64 {
        let Language { before, after, .. } = self.language;
        (letters + self.extra_values()) as i64 - i64::from(before) - i64::from(after)
    }

    /// A digest of the constraint that is `summed` over its matches.
    #[doc(hidden)]
    pub fn fingerprint(&self, summed: Summed) -> [u8; 32] {
        let Language { dfa, before, after } = &self.language;
        let head = [summed as i64, (*before).into(), (*after).into()];
        let mut own = digest(head.into_iter().chain(dfa.table()));
        if let Some(values) = self.values {
            own = digest([values.least(), values.greatest()].into_iter().chain(own.map(i64::from)));
        }
        if self.places != Places::ALL {
            let places = [self.places.at(), self.places.every().unwrap_or(0), 0].map(i64::from);
            own = digest(places.into_iter().chain(own.map(i64::from)));
        }
        own
    }

    /// The automaton of what is `summed` over the maximal matches.
    #[doc(hidden)]
    pub fn weighted(&self, summed: Summed) -> Result<WeightedAutomaton, Limit> {
        let (per_letter, per_match) = match summed {
            Summed::Count => (0, 1),
            Summed::Width => (1, self.width(0)),
        };
        let (pattern, mut budget) = (&self.language.dfa, Budget::for_automaton());
        let outlooks = Outlooks::new(pattern, self.places, &mut budget)?;
        // A state is an outlook and the states of the maximal matches under way, oldest first.
        let length = Vector::LENGTH * self.extra_values() as i64;
        let initial = outlooks.initial().map(|outlook| ((outlook, Vec::new()), length));
        let automaton =
            WeightedAutomaton::build(initial, |(outlook, mut open): (_, Vec<StateId>), arcs| {
                budget.spend(outlooks.onward(outlook).len() * (1 + open.len()))?;
                let may_end = outlook.is_at_the_end() && open.is_empty();
                let starts = outlooks.starts(outlook, open.last().copied());
                if starts {
                    if summed == Summed::Count {
                        // Only the match that ends last can keep another from starting.
                        open.clear();
                    }
                    open.push(0);
                }
                let gain = per_letter * open.len() as i64 + per_match * i64::from(starts);
                for (letter, next) in outlooks.onward(outlook) {
                    let moved = open.iter().filter_map(|&state| pattern.next(state, letter));
                    let still_open = moved.filter(|&state| outlooks.goes_on(next, state)).collect();
                    arcs.push((letter, (next, still_open), Vector::new(&[1, gain])));
                }
                Ok(may_end.then_some(Vector::ZERO))
            })?;
        automaton.reduced()
    }

    /// The words in which every maximal match has one of these `widths`.
    #[doc(hidden)]
    pub fn with_widths(&self, widths: RangeInclusive<i64>) -> Result<Dfa, Limit> {
        let (pattern, mut budget) = (&self.language.dfa, Budget::for_automaton());
        let outlooks = Outlooks::new(pattern, self.places, &mut budget)?;
        let initial = outlooks.initial().map(|outlook| ((outlook, Vec::new()), Vector::ZERO));
        let automaton =
            WeightedAutomaton::build(initial, |(outlook, mut open): (_, Vec<Open>), arcs| {
                budget.spend(outlooks.onward(outlook).len() * (1 + open.len()))?;
                let may_end = outlook.is_at_the_end() && open.is_empty();
                if outlooks.starts(outlook, open.last().map(|youngest| youngest.state)) {
                    open.push(Open { state: 0, width: self.width(0) });
                }
                for (letter, next) in outlooks.onward(outlook) {
                    let longer = |open: &Open| {
                        Some(Open {
                            state: pattern.next(open.state, letter)?,
                            width: open.width + 1,
                        })
                    };
                    let moved = open.iter().filter_map(longer);
                    if let Some(still_open) = judged(moved, &outlooks, next, &widths) {
                        arcs.push((letter, (next, still_open), Vector::ZERO));
                    }
                }
                Ok(may_end.then_some(Vector::ZERO))
            })?;
        automaton.words(pattern.letters())
    }
}

/// A maximal match under way, with the width that it would have if it ended here.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Open {
    state: StateId,
    width: i64,
}

/// Those of `matches` that go on under `outlook`, or `None` if one cannot have one of `widths`.
fn judged(
    matches: impl Iterator<Item = Open>,
    outlooks: &Outlooks,
    outlook: Outlook,
    widths: &RangeInclusive<i64>,
) -> Option<Vec<Open>> {
    // With no greatest width, all that are wide enough are alike.
    let counted = if *widths.end() == i64::MAX { *widths.start() } else { *widths.end() };
    let mut still_open = Vec::new();
    for Open { state, width } in matches {
        let goes_on = outlooks.goes_on(outlook, state);
        if width > *widths.end() || !goes_on && width < *widths.start() {
            return None;
        } else if goes_on {
            still_open.push(Open { state, width: width.min(counted) });
        }
    }
    Some(still_open)
}

/// The pattern of comparisons that has this language.
impl From<Language> for Matcher {
    fn from(language: Language) -> Self {
        Self { language, values: None, places: Places::ALL }
    }
}
