//! The maximal matches of a series as it streams by, straight from their definition.
//!
//! Of the partial matches that are in one state, only the oldest can become maximal, so there are
//! few to follow. A match that is found swallows those that started no earlier. It is final once no
//! partial match is as old as it is.
//!
//! Any number of matches can be waiting: for `0.*2|1` on 0 1 0 1 0 1, each 1 is maximal unless a 2
//! comes. But those that start between two partial matches are swallowed together or not at all. So
//! each partial match keeps just a [`Summary`] of the matches from its start to the next one's.

use std::cmp::Ordering;
use std::mem;
use std::ops::Range;

use crate::alphabet::{Letter, letter_of};
use crate::automata::explore::StateId;
use crate::pattern::matcher::Matcher;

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

/// What is kept of some matches in a row. The default is that of none.
pub(crate) trait Summary: Default {
    /// Adds the matches that come next.
    fn append(&mut self, later: Self);
}

/// Sums up the maximal matches of one pattern.
#[derive(Clone, Debug)]
pub(crate) struct Scan<'a, S> {
    matcher: &'a Matcher,
    /// The number of letters read.
    read: usize,

    /// Oldest first.
    partial: Vec<Partial<S>>,
    /// For each state, the number of letters read when a partial match last came to it.
    taken: Vec<usize>,
    /// The matches that are final.
    settled: S,
}

#[derive(Clone, Debug)]
struct Partial<S> {
    state: StateId,
    /// The place of its first value.
    start: usize,
    /// The matches that start with it or later, and before the next partial match.
    found: S,
}

impl<'a, S: Summary> Scan<'a, S> {
    pub fn new(matcher: &'a Matcher) -> Self {
        let taken = vec![0; matcher.language.dfa.states()];
        Self { matcher, read: 0, partial: Vec::new(), taken, settled: S::default() }
    }

    /// Reads the next value. One outside the range is in no match of a pattern of values.
    pub fn read(&mut self, datum: Datum, summarise: impl FnOnce(Match) -> S) {
        let letter = match (self.matcher.values, datum.order) {
            (Some(values), _) => datum.value.and_then(|value| values.letter(value)),
            (None, Some(order)) => Some(letter_of(order)),
            (None, None) => return,
        };
        let start = self.read;
        self.advance(letter);
        if self.matcher.places.contains(start)
            && let Some(state) = self.claim(0, letter)
        {
            self.partial.push(Partial { state, start, found: S::default() });
        }

        let dfa = &self.matcher.language.dfa;
        let mut rest = self.partial.iter_mut().skip_while(|partial| !dfa.accepting(partial.state));
        if let Some(whole) = rest.next() {
            whole.found = summarise(Match {
                places: whole.start..self.read + self.matcher.extra_values(),
                width: self.matcher.width(self.read - whole.start),
            });
            rest.for_each(|swallowed| swallowed.found = S::default());
        }
    }

    /// Moves the partial matches by `letter`. One that ends leaves what it found to the one before.
    fn advance(&mut self, letter: Option<Letter>) {
        self.read += 1;
        let mut kept = 0;
        for index in 0..self.partial.len() {
            match self.claim(self.partial[index].state, letter) {
                Some(next) => {
                    self.partial[index].state = next;
                    if kept < index {
                        self.partial.swap(kept, index);
                    }
                    kept += 1;
                }
                None => {
                    let found = mem::take(&mut self.partial[index].found);
                    match self.partial[..kept].last_mut() {
                        Some(before) => before.found.append(found),
                        None => self.settled.append(found),
                    }
                }
            }
        }
        self.partial.truncate(kept);
    }

    /// Where `letter` leads from `state`, unless an older partial match has just gone there.
    #[inline]
    fn claim(&mut self, state: StateId, letter: Option<Letter>) -> Option<StateId> {
        let next = self.matcher.language.dfa.next(state, letter?)?;
        (mem::replace(&mut self.taken[next], self.read) != self.read).then_some(next)
    }

    /// Ends the series.
    pub fn finish(mut self) -> S {
        self.advance(None);
        self.settled
    }
}

impl Summary for Vec<Match> {
    fn append(&mut self, later: Self) {
        self.extend(later);
    }
}

impl Matcher {
    /// The maximal matches in `series`.
    pub fn matches(&self, series: &[i64]) -> Vec<Match> {
        let mut scan = Scan::new(self);
        Datum::all(series).for_each(|datum| scan.read(datum, |found| vec![found]));
        scan.finish()
    }
}
