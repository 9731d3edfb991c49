//! The measures of one pattern, over a series that comes in blocks.
//!
//! A match is final once no partial match is as old as it is. Any number can be waiting: for `0.*2|1`
//! on 0 1 0 1 0 1, each 1 is maximal unless a 2 comes. But those that start between two partial
//! matches are swallowed together or not at all. So from one block to the next, each partial match
//! carries just the results of those, and the [`Stretch`] of its own values that are no longer at hand.

use dashu_int::IBig;
use tsinv_model::internal::{Aggregator, Feature, Letter, Matcher};

use super::block::{Block, Stretch};
use super::finder::{Finder, Span};

/// What is taken of each match, and over the matches.
pub type Kind = (Aggregator, Feature);

/// The result of each kind on some matches. It is empty if there are none.
type Tally = Vec<IBig>;

pub struct Scan<'a> {
    matcher: &'a Matcher,
    kinds: &'a [Kind],
    finder: Finder<'a>,
    /// Oldest first.
    partials: Vec<Partial>,
    settled: Tally,
}

struct Partial {
    start: usize,
    /// The values that it keeps before the block.
    earlier: Option<Stretch>,
    /// The matches that start with it or later, and before the next partial match.
    found: Tally,
}

impl<'a> Scan<'a> {
    pub fn new(matcher: &'a Matcher, kinds: &'a [Kind]) -> Self {
        let (finder, partials, settled) = (Finder::new(matcher), Vec::new(), Tally::new());
        Self { matcher, kinds, finder, partials, settled }
    }

    pub fn reads_values(&self) -> bool {
        self.matcher.reads_values()
    }

    /// Reads the letters that end at the values from `place` on. `block` has those values and some
    /// before them, and the next block will start at the place `next_first`.
    pub fn read(&mut self, word: &[Letter], place: usize, block: &Block, next_first: usize) {
        let (language, kinds) = (self.matcher.language(), self.kinds);
        let (before, after) = (language.before as usize, language.after as usize);
        let old = std::mem::take(&mut self.partials);
        let kept = |(start, end): Span| {
            let own = || old.binary_search_by_key(&start, |partial| partial.start).ok();
            let earlier = (start < block.first).then(|| old[own()?].earlier.clone()).flatten();
            Stretch::join(earlier, block.stretch(start + before..end))
        };
        let (mut matches, starts) = self.finder.read(word, place);
        let swallowed_from = matches.first().map_or(usize::MAX, |&(start, _)| start);
        let mut waiting = &old[..old.partition_point(|partial| partial.start < swallowed_from)];

        // Each partial match takes all that starts with it or later, from the youngest up.
        let mut take_from = |start: usize, tally: &mut Tally| {
            let (older, taken) = matches.split_at(matches.partition_point(|span| span.0 < start));
            let (older_waiting, taken_waiting) =
                waiting.split_at(waiting.partition_point(|p| p.start < start));
            (matches, waiting) = (older, older_waiting);
            add(
                tally,
                measure(taken, kinds, before + after, |(start, end)| kept((start, end - after))),
                kinds,
            );
            taken_waiting.iter().for_each(|partial| add(tally, partial.found.clone(), kinds));
        };
        for start in starts.into_iter().rev() {
            let mut found = Tally::new();
            take_from(start, &mut found);
            self.partials.push(Partial { start, earlier: kept((start, next_first)), found });
        }
        take_from(0, &mut self.settled);
        self.partials.reverse();
    }

    /// Ends all partial matches, so that every match is final.
    pub fn cut(&mut self) {
        self.finder.end_all();
        for partial in self.partials.drain(..) {
            add(&mut self.settled, partial.found, self.kinds);
        }
    }

    /// The result of each kind after a cut, or nothing if there is no match. It then starts afresh.
    pub fn take_results(&mut self) -> Tally {
        std::mem::take(&mut self.settled)
    }

    /// Changes to units of the values that are `factor` times smaller.
    pub fn refine(&mut self, factor: &IBig) {
        self.partials.iter_mut().flat_map(|p| &mut p.earlier).for_each(|kept| kept.refine(factor));
        for tally in self.partials.iter_mut().map(|p| &mut p.found).chain([&mut self.settled]) {
            let results = tally.iter_mut().zip(self.kinds);
            results
                .filter(|(_, kind)| kind.1.reads_values())
                .for_each(|(result, _)| *result *= factor);
        }
    }
}

/// The results of `matches`, each of which has `trimmed` values that it does not keep.
fn measure(
    matches: &[Span],
    kinds: &[Kind],
    trimmed: usize,
    kept: impl Fn(Span) -> Option<Stretch>,
) -> Tally {
    let reads_values = kinds.iter().any(|(_, feature)| feature.reads_values());
    let stretches: Vec<Stretch> =
        matches.iter().take_while(|_| reads_values).filter_map(|&span| kept(span)).collect();
    let result = |&(aggregator, feature): &Kind| match feature {
        Feature::One => Some(matches.len()).filter(|&count| count > 0).map(IBig::from),
        Feature::Width => {
            aggregate(aggregator, matches.iter().map(|(start, end)| end - start - trimmed))
                .map(IBig::from)
        }
        _ => aggregate(aggregator, stretches.iter().map(|stretch| stretch.feature(feature))),
    };
    kinds.iter().filter_map(result).collect()
}

fn aggregate<T: Ord + std::ops::Add<Output = T>>(
    aggregator: Aggregator,
    features: impl Iterator<Item = T>,
) -> Option<T> {
    match aggregator {
        Aggregator::Sum => features.reduce(|a, b| a + b),
        Aggregator::Max => features.max(),
        Aggregator::Min => features.min(),
    }
}

/// Adds the matches of `other` to `tally`.
fn add(tally: &mut Tally, other: Tally, kinds: &[Kind]) {
    if tally.is_empty() {
        *tally = other;
    } else if !other.is_empty() {
        let pairs = std::mem::take(tally).into_iter().zip(other).zip(kinds);
        tally.extend(pairs.filter_map(|((a, b), kind)| aggregate(kind.0, [a, b].into_iter())));
    }
}
