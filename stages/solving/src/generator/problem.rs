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
use tsinv_model::internal::{Form, Joint, Linear, WeightedAutomaton};

use super::method::Clash;
use super::options::Options;

#[derive(Clone)]
pub struct Problem {
    /// The number of letters in a word.
    pub length: usize,
    /// The number of letters in the alphabet.
    pub alphabet: usize,
    /// The tracks that read a letter, in the order of their first letters.
    pub tracks: Vec<Track>,
    /// The targets of a segment that is too short for a letter, if they are not met.
    pub refuted: Option<Vec<usize>>,
    pub options: Options,
}

#[derive(Clone)]
pub struct Track {
    /// The letters of the word that it reads.
    pub letters: Range<usize>,
    pub automaton: Rc<Tabulated>,
    /// For each result, the place of its target in the request.
    pub targets: Vec<usize>,
    /// The range of n and of each result, cut down to one past the [`reach`](Self::reach).
    pub ranges: Vec<RangeInclusive<i64>>,
    /// No result is further from zero than this.
    pub reach: i64,
}

/// A joint automaton with a table of its weights, which are far fewer than its arcs.
pub struct Tabulated {
    pub joint: Joint,
    /// The same states and arcs. Each weight is the number of a row.
    pub graph: WeightedAutomaton<usize>,
    pub rows: Vec<Form>,
}

impl Tabulated {
    pub fn new(joint: Joint) -> Self {
        let (mut numbers, mut rows) = (FxHashMap::default(), Vec::new());
        let graph = joint.automaton().map(|weight, _| {
            *numbers.entry(weight.clone()).or_insert_with(|| {
                rows.push(weight.clone());
                rows.len() - 1
            })
        });
        Self { joint, graph, rows }
    }
}

impl Track {
    /// The track on which `automaton` reads `letters`, with a target and its range for each result.
    pub fn new(
        letters: Range<usize>,
        automaton: Rc<Tabulated>,
        wanted: Vec<(usize, RangeInclusive<i64>)>,
    ) -> Self {
        let heaviest = automaton.rows.iter().flat_map(Form::coordinates).map(|x| x.abs()).max();
        let reach =
            heaviest.unwrap_or(0).saturating_mul(letters.len() as i64 + 2).min(i64::MAX - 1);
        let near = |end: &i64| (*end).clamp(-reach - 1, reach + 1);
        let length = (letters.len() + automaton.joint.alphabet().extra_values()) as i64;
        let mut ranges = vec![length..=length];
        ranges.extend(wanted.iter().map(|(_, range)| near(range.start())..=near(range.end())));
        let targets = wanted.into_iter().map(|(target, _)| target).collect();
        Self { letters, automaton, targets, ranges, reach }
    }

    /// Whether `point` has the length of its segment, and results in their ranges.
    pub fn admits(&self, point: &Form) -> bool {
        self.ranges.iter().enumerate().all(|(axis, range)| range.contains(&point[axis]))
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
    pub fn new(length: usize, alphabet: usize, mut tracks: Vec<Track>, options: Options) -> Self {
        tracks.sort_by_key(|track| track.letters.start);
        let empty = Vec::from_iter(tracks.extract_if(.., |track| track.letters.is_empty()));
        let is_met = |track: &Track| {
            track.automaton.joint.automaton().evaluate(&[]).is_some_and(|at| track.admits(&at))
        };
        let refuted = empty.into_iter().find(|track| !is_met(track)).map(|track| track.targets);
        Self { length, alphabet, tracks, refuted, options }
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
