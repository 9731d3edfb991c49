//! Rules that only forbid some values to follow others. They need no flow.
//!
//! A rule on steps is two rows on each difference. Any other is a row for each set of values that may
//! not follow. With the shifts 1, 2 and 3, where none may be followed by an earlier one:
//!
//! ```text
//! [x4 = 2] + [x4 = 3] + [x5 = 1] ≤ 1          [x4 = 3] + [x5 = 1] + [x5 = 2] ≤ 1
//! ```

use std::collections::BTreeSet;

use tsinv_model::internal::{Alphabet, Dfa, Letter, Limit};

use super::network::classes;
use super::program::{Program, Sense, Sum};
use super::series::{Place, Series};

/// For each value as a letter, those that may not follow it.
#[derive(Default)]
pub(super) struct Forbidden(Vec<BTreeSet<Letter>>);

impl Forbidden {
    /// What `words` forbids, if that is nothing but some pairs of neighbours.
    pub fn by(words: &Dfa) -> Result<Option<Self>, Limit> {
        let letters = || (0..=Letter::MAX).take(words.letters());
        let after = |a| letters().filter(|&b| !words.accepts(&[a, b])).collect();
        let forbidden = Self(letters().map(after).collect());
        // A state is the last letter, which is `Some(None)` before the first.
        let step = |last: &Option<Option<Letter>>, letter| {
            let allows = |last: Letter| !forbidden.0[usize::from(last)].contains(&letter);
            Ok(last.filter(|last| last.is_none_or(allows)).and(Some(Some(letter))))
        };
        let without_pairs = Dfa::build(words.letters(), Some(None), step, Option::is_some)?;
        Ok((without_pairs == *words).then_some(forbidden))
    }

    /// Forbids what `other` does too.
    pub fn extend(&mut self, other: Self) {
        self.0.resize_with(other.0.len(), BTreeSet::new);
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| own.extend(other));
    }

    /// For each letter, the first that has the same neighbours on both sides.
    pub fn classes(&self) -> Vec<Letter> {
        let before = |letter| Vec::from_iter(self.0.iter().map(|after| after.contains(&letter)));
        classes(self.0.iter().zip(0..=Letter::MAX).map(|(after, letter)| (after, before(letter))))
    }

    /// Adds the rows between each of `places` and the next. `alphabet` is that of the values.
    pub fn post(
        &self,
        program: &mut Program,
        series: &mut Series,
        alphabet: &Alphabet,
        places: std::ops::Range<Place>,
    ) {
        let classes = self.classes();
        let sets: BTreeSet<_> = self.0.iter().filter(|after| !after.is_empty()).collect();
        for place in places {
            let [now, next] =
                [place, place + 1].map(|at| series.letters(program, alphabet, &classes, at));
            for set in &sets {
                let firsts = now.iter().filter(|(a, _)| set.is_subset(&self.0[usize::from(**a)]));
                let seconds = next.iter().filter(|(b, _)| set.contains(b));
                let both: Sum = firsts.chain(seconds).map(|(_, indicator)| indicator.clone()).sum();
                program.row("neighbours", both, Sense::AtMost, 1);
            }
        }
    }
}

/// Says that the value at each of `places` differs from the next by at most `largest`.
pub(super) fn post_steps(
    program: &mut Program,
    series: &Series,
    largest: i64,
    places: std::ops::Range<Place>,
) {
    for step in places.map(|place| series.step(place)) {
        program.at_least_unless("step", step.clone(), -largest, Sum::default());
        program.at_least_unless("step", step * -1, -largest, Sum::default());
    }
}
