//! A set of targets in the form that the methods work on: automata that read parts of one word.
//!
//! The targets of one segment make a *track*: their joint automaton, which reads the letters of that
//! segment alone. The rules are one more track, over the whole word and with no result. The ends of
//! the tracks cut the word into *blocks*. For two segments, 1 to 6 and 4 to 9:
//!
//! ```text
//! values   1   2   3   4   5   6   7   8   9
//! letters    <   <   >   =   >   <   =   <
//! tracks   |-------------------|
//!                      |-------------------|
//! blocks   |-----------|-------|-----------|
//! ```

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Alphabet, Form, Letter, Linear, WeightedAutomaton};

use super::domains::{Domains, Interval, meet};
use super::goal::Goal;
use super::method::{Clash, Word};
use super::options::Options;

#[derive(Clone)]
pub struct Problem {
    /// The number of letters in a word.
    pub length: usize,
    pub alphabet: Alphabet,
    /// The tracks that read a letter, in the order of their first letters.
    pub tracks: Vec<Track>,
    /// The targets of a track that has an empty range, or reads no letter and is not met.
    pub refuted: Option<Vec<usize>>,
    /// The values of each place, if they rule out words that the tracks do not. Only the search
    /// looks at them, so any other method's word may turn out to have no series.
    pub domains: Option<Domains>,
    /// The word of the reference, which the search tries first.
    pub preferred: Option<Word>,
    pub options: Options,
}

#[derive(Clone)]
pub struct Track {
    /// The letters of the word that it reads.
    pub letters: Range<usize>,
    pub automaton: Rc<Tabulated>,
    /// The place in the request of the target of each result, or of the one that it accepts for.
    pub targets: Vec<usize>,
    /// For each of those, whether it is on an own automaton, which may reject words.
    pub may_reject: Vec<bool>,
    /// The range of n and of each result, cut down to one past the [`reach`](Self::reach).
    pub ranges: Vec<RangeInclusive<i64>>,
    /// No result is further from zero than this.
    pub reach: i64,
}

/// A joint automaton with a table of its weights, which are far fewer than its arcs.
pub struct Tabulated {
    pub forms: WeightedAutomaton<Form>,
    pub results: usize,
    /// The same states and arcs. Each weight is the number of a row.
    pub graph: WeightedAutomaton<usize>,
    pub rows: Vec<Form>,
}

impl Tabulated {
    pub fn new(forms: WeightedAutomaton<Form>, results: usize) -> Self {
        let (mut numbers, mut rows) = (FxHashMap::default(), Vec::new());
        let graph = forms.map(|weight, _| {
            *numbers.entry(weight.clone()).or_insert_with(|| {
                rows.push(weight.clone());
                rows.len() - 1
            })
        });
        Self { forms, results, graph, rows }
    }
}

impl Track {
    /// The track on which `automaton` reads `letters`, for these `goals`.
    pub fn new(letters: Range<usize>, automaton: Rc<Tabulated>, goals: &[Goal]) -> Self {
        let heaviest = automaton.rows.iter().flat_map(Form::coordinates).map(|x| x.abs()).max();
        let reach =
            heaviest.unwrap_or(0).saturating_mul(letters.len() as i64 + 2).min(i64::MAX - 1);
        let near = |end: &i64| (*end).clamp(-reach - 1, reach + 1);
        // A start weighs the values that a series has beyond its letters.
        let length =
            letters.len() as i64 + automaton.forms.initial().first().map_or(0, |start| start.1[0]);
        let results = goals[..automaton.results]
            .iter()
            .map(|Goal { range, .. }| near(range.start())..=near(range.end()));
        let ranges = [length..=length].into_iter().chain(results).collect();
        let targets = goals.iter().filter_map(|goal| goal.target).collect();
        let may_reject =
            goals.iter().map(|goal| goal.quantity.function.measure().is_none()).collect();
        Self { letters, automaton, targets, may_reject, ranges, reach }
    }

    /// Whether `point` has the length of its segment, and results in their ranges.
    pub fn admits(&self, point: &Form) -> bool {
        self.ranges.iter().enumerate().all(|(axis, range)| range.contains(&point[axis]))
    }

    /// Whether its letters of `word` meet its targets.
    pub fn accepts(&self, word: &[Letter]) -> bool {
        let letters = word.get(self.letters.clone()).unwrap_or_default();
        if let ([(first, _)], 0) = (self.automaton.graph.initial(), self.targets.len()) {
            // The rules never guess, and have no weights to add up.
            let graph = &self.automaton.graph;
            let last =
                letters.iter().try_fold(*first, |q, &l| Some(graph.arcs_on(q, l).next()?.to));
            return last.is_some_and(|state| graph.ending(state).is_some());
        }
        self.automaton.forms.evaluate(letters).is_some_and(|point| self.admits(&point))
    }

    /// The greatest value of `form` within the ranges.
    pub fn most(&self, form: &Form) -> i128 {
        let term = |(&coefficient, range): (&i64, &RangeInclusive<i64>)| {
            let end = if coefficient > 0 { range.end() } else { range.start() };
            i128::from(coefficient) * i128::from(*end)
        };
        form.coordinates().iter().zip(&self.ranges).map(term).sum()
    }
}

impl Problem {
    /// The problem of these `tracks`. One that reads no letter is settled at once.
    pub fn new(
        length: usize,
        alphabet: Alphabet,
        mut tracks: Vec<Track>,
        options: Options,
    ) -> Self {
        tracks.sort_by_key(|track| track.letters.start);
        let empty = Vec::from_iter(tracks.extract_if(.., |track| track.letters.is_empty()));
        let unmet = empty.into_iter().find(|track| !track.accepts(&[]));
        let void = || {
            tracks.iter().find(|track| track.ranges.iter().any(RangeInclusive::is_empty)).cloned()
        };
        let refuted = unmet.or_else(void).map(|track| track.targets);
        Self { length, alphabet, tracks, refuted, domains: None, preferred: None, options }
    }

    /// The number of letters in the alphabet.
    pub fn letters(&self) -> usize {
        self.alphabet.names().len()
    }

    /// Where the last value can lie once this many letters are `read`, if the last is `letter` and
    /// the value before lay in `last`. It is `None` if the domains leave no value.
    #[inline]
    pub fn last_value(&self, last: Interval, letter: Letter, read: usize) -> Option<Interval> {
        let (Some(domains), letter) = (&self.domains, usize::from(letter)) else {
            return Some(last);
        };
        match (self.alphabet.orders(), self.alphabet.values()) {
            (Some(orders), _) => domains.beside(last, orders[letter], read),
            (_, Some(values)) => {
                meet(domains.at(read - 1), (values[letter], values[letter])).and(Some(last))
            }
            _ => Some(last),
        }
    }

    /// The statement that all its targets together are impossible.
    pub fn clash(&self, proved: bool) -> Clash {
        Clash { targets: self.tracks.iter().flat_map(|t| t.targets.clone()).collect(), proved }
    }

    /// The letters of each block, with the places of the tracks that run there.
    pub fn blocks(&self) -> impl Iterator<Item = (Range<usize>, Vec<usize>)> {
        let ends = self.tracks.iter().flat_map(|track| [track.letters.start, track.letters.end]);
        let mut cuts: Vec<usize> = ends.chain([0, self.length]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let (mut running, mut started) = (Vec::new(), 0);
        (1..cuts.len()).map(move |next| {
            let letters = cuts[next - 1]..cuts[next];
            while self.tracks.get(started).is_some_and(|t| t.letters.start <= letters.start) {
                running.push(started);
                started += 1;
            }
            running.retain(|&track| self.tracks[track].letters.end >= letters.end);
            (letters, running.clone())
        })
    }

    /// For each track, the `value` of the longest track that has the same automaton.
    pub fn per_automaton<T>(
        &self,
        mut value: impl FnMut(&Track) -> Option<T>,
    ) -> Option<Vec<Rc<T>>> {
        let mut longest_first = Vec::from_iter(&self.tracks);
        longest_first.sort_by_key(|track| std::cmp::Reverse(track.letters.len()));
        let mut values = FxHashMap::default();
        for track in longest_first {
            if let std::collections::hash_map::Entry::Vacant(new) =
                values.entry(Rc::as_ptr(&track.automaton))
            {
                new.insert(Rc::new(value(track)?));
            }
        }
        Some(
            self.tracks.iter().map(|track| values[&Rc::as_ptr(&track.automaton)].clone()).collect(),
        )
    }
}
