//! The automaton of a measure: the [cores](crate::pattern::cores) of its pattern, with a memory.
//!
//! | Measure | What a state remembers | When it pays |
//! |---|---|---|
//! | `sum_surf` | Nothing | At each value, once for each core around it |
//! | The sum of `max`, `min` or `range` | The least and the greatest value of each open core | When the core closes |
//! | The greatest or the least of those | Also the best feature so far | At the end |
//! | The greatest or the least `width` or `surf` | Which core it has guessed | At each value of that core |
//!
//! The last row is not exact. On 0 1 0 2 2 0 the automaton of `max_width_peak` has two paths, which
//! weigh 1 and 2, and only the second is the result. But the result is always among the weights, so
//! what holds of every path holds of every series.

use std::hash::Hash;

use super::{Aggregator, Feature, Measure};
use crate::alphabet::Alphabet;
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::limit::Limit;
use crate::linear::vector::Vector;
use crate::logic::domain::Line;
use crate::pattern::cores::Mark;

impl Measure {
    /// Its automaton, from the `cores` of its pattern over `alphabet`. An extreme is `no_match` on
    /// a series that has none.
    pub(crate) fn fold(
        &self,
        cores: &WeightedAutomaton<Mark>,
        alphabet: &Alphabet,
        no_match: Line,
    ) -> Result<WeightedAutomaton, Limit> {
        let no_match = Some(no_match).filter(|_| self.aggregator != Aggregator::Sum);
        let folding = Folding { measure: self, cores, alphabet, no_match };
        match (self.feature.is_additive(), self.aggregator) {
            (true, Aggregator::Sum) => folding.with(Nothing),
            (true, _) => folding.with(Guess::Ahead),
            (false, _) => folding.with(Extremes { open: Vec::new(), best: None }),
        }
    }

    /// What `value` adds to an additive feature.
    pub(crate) fn share(&self, value: i64) -> i64 {
        self.feature.of(&[value])
    }
}

/// What a state remembers of the matches so far.
pub(crate) trait Memory: Clone + Eq + Hash {
    /// The ways to go past `value`, which has this `mark`, each with what it pays.
    fn next(&self, measure: &Measure, mark: Mark, value: i64) -> Vec<(Self, i64)>;

    /// What is paid if the series ends here. `None` for an extreme that has seen no match.
    fn end(&self, measure: &Measure) -> Option<i64>;
}

struct Folding<'a> {
    measure: &'a Measure,
    cores: &'a WeightedAutomaton<Mark>,
    alphabet: &'a Alphabet,
    /// The result with no match, unless the memory gives that too.
    no_match: Option<Line>,
}

impl Folding<'_> {
    /// Pairs each state of the cores with a memory, which starts as `empty`. A path with `None` for
    /// its memory has guessed that there is no match.
    fn with<M: Memory>(&self, empty: M) -> Result<WeightedAutomaton, Limit> {
        let first_length = self.alphabet.extra_values() as i64;
        let mut initial = Vec::new();
        for &(state, mark) in self.cores.initial() {
            for (memory, gain) in empty.next(self.measure, mark, 0) {
                initial.push(((state, Some(memory)), Vector::new(&[first_length, gain])));
            }
            if let Some(line) = self.no_match.filter(|_| !mark.opens) {
                initial.push(((state, None), Vector::new(&[first_length, line.at(first_length)])));
            }
        }
        let slope = self.no_match.map_or(0, |line| line.slope);
        WeightedAutomaton::build(initial, |(state, memory): (StateId, Option<M>), arcs| {
            for arc in self.cores.leaving(state) {
                let mut go = |memory, gain| {
                    arcs.push((arc.letter, (arc.to, memory), Vector::new(&[1, gain])));
                };
                // A feature that reads values has them as its letters.
                let value = self.alphabet.values().map_or(0, |all| all[usize::from(arc.letter)]);
                match &memory {
                    Some(memory) => (memory.next(self.measure, arc.weight, value).into_iter())
                        .for_each(|(next, gain)| go(Some(next), gain)),
                    None if arc.weight.opens => {}
                    None => go(None, slope),
                }
            }
            let paid = memory.map_or(Some(0), |memory| memory.end(self.measure));
            Ok(self.cores.ending(state).and(paid).map(|gain| Vector::new(&[0, gain])))
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Nothing;

impl Memory for Nothing {
    fn next(&self, measure: &Measure, mark: Mark, value: i64) -> Vec<(Self, i64)> {
        vec![(Self, i64::from(mark.inside) * measure.share(value))]
    }

    fn end(&self, _: &Measure) -> Option<i64> {
        Some(0)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Extremes {
    /// For each open core, oldest first, two of its values that have the same feature as all.
    open: Vec<[i64; 2]>,
    /// The greatest or the least feature of the closed ones. A sum is paid as it goes.
    best: Option<i64>,
}

impl Memory for Extremes {
    fn next(&self, measure: &Measure, mark: Mark, value: i64) -> Vec<(Self, i64)> {
        let Measure { aggregator, feature, .. } = *measure;
        let cores = self.open.iter().copied().chain(mark.opens.then_some([value; 2]));
        let open = cores.map(|core| widened(feature, core, value)).collect();
        let (mut next, mut paid) = (Self { open, best: self.best }, 0);
        if mark.closes {
            let closed = feature.of(&next.open.remove(0));
            match aggregator {
                Aggregator::Sum => paid = closed,
                _ => next.best = Some(self.best.map_or(closed, |b| aggregator.join(b, closed))),
            }
        }
        vec![(next, paid)]
    }

    fn end(&self, measure: &Measure) -> Option<i64> {
        if measure.aggregator == Aggregator::Sum { Some(0) } else { self.best }
    }
}

/// The least and the greatest value of a core that takes in `value`. One that the `feature` does
/// not need is replaced by the other, which makes far fewer states.
fn widened(feature: Feature, [least, greatest]: [i64; 2], value: i64) -> [i64; 2] {
    let both = [least.min(value), greatest.max(value)];
    match feature {
        Feature::Range => both,
        _ => [feature.of(&both); 2],
    }
}

/// Where the guessed core is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Guess {
    Ahead,
    /// It is open, and so are this many older ones.
    Open(u32),
    Behind,
}

impl Memory for Guess {
    fn next(&self, measure: &Measure, mark: Mark, value: i64) -> Vec<(Self, i64)> {
        let inside = |older: u32| {
            let next = older.checked_sub(u32::from(mark.closes)).map_or(Self::Behind, Self::Open);
            (next, measure.share(value))
        };
        match *self {
            Self::Ahead if mark.opens => vec![(Self::Ahead, 0), inside(mark.inside - 1)],
            Self::Open(older) => vec![inside(older)],
            outside => vec![(outside, 0)],
        }
    }

    fn end(&self, _: &Measure) -> Option<i64> {
        (*self == Self::Behind).then_some(0)
    }
}
