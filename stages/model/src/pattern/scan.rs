//! The maximal matches of a series as it streams by, straight from their definition.
//!
//! Of the partial matches that are in one state, only the oldest can become maximal, so there are
//! few to follow. A match that is found swallows those that started no earlier. It is final once no
//! partial match is as old as it is.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::Range;

use crate::{Letter, Matcher, StateId, letter_of};

/// All that patterns and rules see of one value of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Datum {
    pub(crate) order: Option<Ordering>,
    pub(crate) value: Option<i64>,
}

impl Datum {
    /// `order` compares the value before with this one, and is `None` for the first. `value` is
    /// `None` if it is not an integer.
    pub fn new(order: Option<Ordering>, value: Option<i64>) -> Self {
        Self { order, value }
    }

    /// The data of a series of integers.
    pub fn all(series: &[i64]) -> impl Iterator<Item = Self> {
        let orders = series.windows(2).map(|pair| Some(pair[0].cmp(&pair[1])));
        let orders = std::iter::once(None).chain(orders);
        orders.zip(series).map(|(order, &value)| Self::new(order, Some(value)))
    }
}

/// A maximal match.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// All its values, counted from 0.
    pub places: Range<usize>,
    /// Their number, less the pattern's `before` and `after`.
    pub width: i64,
}

/// Finds the maximal matches of one pattern, in order.
#[derive(Clone, Debug)]
pub struct Scanner {
    matcher: Matcher,
    /// The number of letters read.
    read: usize,
    /// The state and the first letter of each partial match, oldest first.
    partial: Vec<(StateId, usize)>,
    /// For each state, the number of letters read when a partial match last came to it.
    taken: Vec<usize>,
    /// The letters of the matches that a partial one may still swallow.
    found: VecDeque<Range<usize>>,
}

impl Scanner {
    /// Starts on a series.
    pub fn new(matcher: &Matcher) -> Self {
        let taken = vec![0; matcher.language.dfa.states()];
        Self {
            matcher: matcher.clone(),
            read: 0,
            partial: Vec::new(),
            taken,
            found: VecDeque::new(),
        }
    }

    /// Reads the next value, and reports the matches that are now known to be maximal. A value
    /// outside the range is in no match of a pattern of values.
    pub fn read(&mut self, datum: Datum, report: impl FnMut(Match)) {
        let letter = match (self.matcher.values, datum.order) {
            (Some(values), _) => datum.value.and_then(|value| values.letter(value)),
            (None, Some(order)) => Some(letter_of(order)),
            (None, None) => return,
        };
        self.advance(letter);
        let dfa = &self.matcher.language.dfa;
        if let Some(&(_, start)) = self.partial.iter().find(|partial| dfa.accepting(partial.0)) {
            while self.found.pop_back_if(|inner| inner.start >= start).is_some() {}
            self.found.push_back(start..self.read);
        }
        let oldest = self.partial.first().map_or(self.read, |partial| partial.1);
        self.report_before(oldest, report);
    }

    /// Ends the series, and reports the matches that are left.
    pub fn finish(mut self, report: impl FnMut(Match)) {
        self.report_before(self.read, report);
    }

    /// Starts a partial match, and moves them all by `letter`.
    fn advance(&mut self, letter: Option<Letter>) {
        let dfa = &self.matcher.language.dfa;
        self.partial.push((0, self.read));
        self.read += 1;
        self.partial.retain_mut(|(state, _)| {
            let Some(next) = letter.and_then(|letter| dfa.next(*state, letter)) else {
                return false;
            };
            *state = next;
            std::mem::replace(&mut self.taken[next], self.read) != self.read
        });
    }

    fn report_before(&mut self, letter: usize, mut report: impl FnMut(Match)) {
        while let Some(letters) = self.found.pop_front_if(|found| found.start < letter) {
            let places = letters.start..letters.end + self.matcher.extra_values();
            report(Match { places, width: self.matcher.width(letters.len()) });
        }
    }
}

impl Matcher {
    /// The maximal matches in `series`.
    pub fn matches(&self, series: &[i64]) -> Vec<Match> {
        let (mut scanner, mut matches) = (Scanner::new(self), Vec::new());
        Datum::all(series).for_each(|datum| scanner.read(datum, |found| matches.push(found)));
        scanner.finish(|found| matches.push(found));
        matches
    }
}
