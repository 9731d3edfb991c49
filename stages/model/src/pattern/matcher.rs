//! A compiled pattern, of comparisons or of values, and the automata that its maximal matches
//! define: those of `nb` and `sum_width`, and those of the rules on widths.
//!
//! Each automaton guesses an [outlook](super::outlook), and so knows the maximal matches that are
//! under way at every letter.

use std::ops::RangeInclusive;

use super::outlook::{AT_THE_END, OutlookId, Outlooks};
use super::syntax;
use crate::constraint::digest;
use crate::{
    Budget, DefinitionError, Dfa, Feature, Language, Limit, Pattern, StateId, Values, Vector,
    WeightedAutomaton,
};

/// A pattern that is ready to use.
#[derive(Clone, Debug)]
pub struct Matcher {
    pub(crate) language: Language,
    /// The values that are its letters, or `None` if it reads comparisons.
    pub(super) values: Option<Values>,
}

impl Pattern {
    /// Whether its letters are values, as in `10+1`, and not comparisons.
    pub fn reads_values(&self) -> bool {
        syntax::reads_values(&self.regex)
    }

    /// Parses the expression and checks that every match has a width. An expression that
    /// [reads values](Self::reads_values) needs their range.
    pub fn matcher(&self, values: Option<Values>) -> Result<Matcher, DefinitionError> {
        let values = match self.reads_values() {
            true => Some(values.ok_or(DefinitionError::NeedsValues)?),
            false => None,
        };
        let dfa = Dfa::of(&syntax::parse(&self.regex, values)?, values.map_or(3, Values::count))?;
        let (before, after) = (self.before, self.after);
        let matcher = Matcher { language: Language { dfa, before, after }, values };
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

    /// How many more values than letters a word has.
    pub(super) fn extra_values(&self) -> usize {
        usize::from(!self.reads_values())
    }

    /// The width of a match of this many `letters`.
    pub(super) fn width(&self, letters: usize) -> i64 {
        let Language { before, after, .. } = self.language;
        (letters + self.extra_values()) as i64 - i64::from(before) - i64::from(after)
    }

    /// A digest of the constraint that adds up `feature` over its matches.
    pub(crate) fn fingerprint(&self, feature: Feature) -> [u8; 32] {
        let language = self.language.fingerprint(feature);
        let Some(values) = self.values else { return language };
        digest([values.least(), values.greatest()].into_iter().chain(language.map(i64::from)))
    }

    /// The automaton that adds up `feature` over the maximal matches.
    pub(crate) fn weighted(&self, feature: Feature) -> Result<WeightedAutomaton, Limit> {
        let (per_letter, per_match) = match feature {
            Feature::Count => (0, 1),
            Feature::Width => (1, self.width(0)),
        };
        let (pattern, mut budget) = (&self.language.dfa, Budget::for_automaton());
        let outlooks = Outlooks::new(pattern, &mut budget)?;
        // A state is an outlook and the states of the maximal matches under way, oldest first.
        let length = Vector::LENGTH * self.extra_values() as i64;
        let initial = (0..outlooks.count()).map(|outlook| ((outlook, Vec::new()), length));
        let automaton =
            WeightedAutomaton::build(initial, |(outlook, mut open): (_, Vec<StateId>), arcs| {
                budget.spend(outlooks.onward(outlook).len() * (1 + open.len()))?;
                let may_end = outlook == AT_THE_END && open.is_empty();
                let starts = outlooks.starts(outlook, open.last().copied());
                if starts {
                    if feature == Feature::Count {
                        // Only the match that ends last can keep another from starting.
                        open.clear();
                    }
                    open.push(0);
                }
                let gain = per_letter * open.len() as i64 + per_match * i64::from(starts);
                for &(letter, next) in outlooks.onward(outlook) {
                    let moved = open.iter().filter_map(|&state| pattern.next(state, letter));
                    let still_open = moved.filter(|&state| outlooks.goes_on(next, state)).collect();
                    arcs.push((letter, (next, still_open), Vector::new(&[1, gain])));
                }
                Ok(may_end.then_some(Vector::ZERO))
            })?;
        automaton.reduced()
    }

    /// The words in which every maximal match has one of these `widths`.
    pub(crate) fn with_widths(&self, widths: RangeInclusive<i64>) -> Result<Dfa, Limit> {
        let (pattern, mut budget) = (&self.language.dfa, Budget::for_automaton());
        let outlooks = Outlooks::new(pattern, &mut budget)?;
        let initial = (0..outlooks.count()).map(|outlook| ((outlook, Vec::new()), Vector::ZERO));
        let automaton =
            WeightedAutomaton::build(initial, |(outlook, mut open): (_, Vec<Open>), arcs| {
                budget.spend(outlooks.onward(outlook).len() * (1 + open.len()))?;
                let may_end = outlook == AT_THE_END && open.is_empty();
                if outlooks.starts(outlook, open.last().map(|youngest| youngest.state)) {
                    open.push(Open { state: 0, width: self.width(0) });
                }
                for &(letter, next) in outlooks.onward(outlook) {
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
    outlook: OutlookId,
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
