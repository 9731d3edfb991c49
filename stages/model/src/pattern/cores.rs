//! Which values each maximal match keeps. Every feature is computed from that.
//!
//! The *core* of a match is its values less the first `before` and the last `after`. Maximal matches
//! start in the order in which they end, so their cores form a queue: at each value at most one
//! opens, and at most one closes, which is the oldest. For `peak`, with one value off each end:
//!
//! | Value | 0 | 2 | 3 | 3 | 1 | 4 | 0 |
//! |---|---|---|---|---|---|---|---|
//! | A match | starts | | | | ends, starts | | ends |
//! | A core | | opens | | closes | | opens, closes | |
//! | Cores around the value | 0 | 1 | 1 | 1 | 0 | 1 | 0 |
//!
//! A core opens `before` values after its match starts, which is a countdown. It closes `after`
//! values before the match ends, which is guessed, and a countdown then holds the guess to account.

use super::outlook::{Outlook, Outlooks};
use crate::alphabet::Letter;
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::limit::{Budget, Limit};
use crate::pattern::matcher::Matcher;

/// What the cores do at one value. The default is a value outside all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mark {
    /// A core has it as its first value.
    pub opens: bool,
    /// The oldest core has it as its last value.
    pub closes: bool,
    /// How many cores have it, those two included.
    pub inside: u32,
}

impl Matcher {
    /// The automaton that marks each value, for a pattern that [keeps one](Self::keeps_a_value).
    /// It accepts every word, on one path.
    ///
    /// On comparisons the initial weight marks the first value, and an arc the second of the two
    /// that it compares. On values an arc marks the one that it reads. Other weights are blank.
    #[doc(hidden)]
    pub fn cores(&self) -> Result<WeightedAutomaton<Mark>, Limit> {
        let mut budget = Budget::for_automaton();
        let outlooks = Outlooks::new(&self.language.dfa, self.places, &mut budget)?;
        let mut initial = Vec::new();
        for outlook in outlooks.initial() {
            let matches = Matches::before(&outlooks, outlook, Vec::new());
            let first = match self.reads_values() {
                true => vec![(Cores::default(), Mark::default())],
                false => Cores::default().next(self, matches.starting, false),
            };
            initial.extend(first.into_iter().map(|(cores, mark)| ((matches.clone(), cores), mark)));
        }
        let automaton = WeightedAutomaton::build(initial, |(matches, cores), arcs| {
            for (letter, outlook) in outlooks.onward(matches.outlook) {
                budget.spend(4 + matches.open.len())?;
                let (later, ends) = matches.after(self, &outlooks, letter, outlook);
                // The second value of a comparison is the first of a match that starts next.
                let starts = if self.reads_values() { matches.starting } else { later.starting };
                for (cores, mark) in cores.next(self, starts, ends) {
                    arcs.push((letter, (later.clone(), cores), mark));
                }
            }
            let done = matches.open.is_empty() && cores == Cores::default();
            Ok((matches.outlook.is_at_the_end() && done).then(Mark::default))
        })?;
        automaton.merged()
    }
}

/// The maximal matches that take in the next letter.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Matches {
    outlook: Outlook,
    /// Their states, oldest first.
    open: Vec<StateId>,
    /// Whether the youngest starts with that letter.
    starting: bool,
}

impl Matches {
    /// Those that are `open`, and one that starts under `outlook`, if one does.
    fn before(outlooks: &Outlooks, outlook: Outlook, mut open: Vec<StateId>) -> Self {
        let starting = outlooks.starts(outlook, open.last().copied());
        open.extend(starting.then_some(0));
        Self { outlook, open, starting }
    }

    /// Those after `letter`, under the `next` outlook, and whether one ended with that letter.
    fn after(
        &self,
        of: &Matcher,
        outlooks: &Outlooks,
        letter: Letter,
        next: Outlook,
    ) -> (Self, bool) {
        let moved = self.open.iter().filter_map(|&state| of.language.dfa.next(state, letter));
        let open: Vec<StateId> = moved.filter(|&state| outlooks.goes_on(next, state)).collect();
        let ends = open.len() < self.open.len();
        (Self::before(outlooks, next, open), ends)
    }
}

/// The cores of the matches that are under way.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Cores {
    /// For each that has not opened, the values before it does.
    opening: Vec<u32>,
    /// How many are open.
    inside: u32,
    /// For each that has closed, the values before its match must end.
    ending: Vec<u32>,
}

impl Cores {
    /// The ways to go past a value at which a match `starts` or `ends`, or both or neither.
    fn next(&self, of: &Matcher, starts: bool, ends: bool) -> Vec<(Self, Mark)> {
        let (opening, opens) = count_down(&self.opening, starts.then_some(of.language.before));
        let inside = self.inside + u32::from(opens);
        let guess = |closes: bool| {
            let left = inside.checked_sub(u32::from(closes))?;
            let (ending, due) = count_down(&self.ending, closes.then_some(of.language.after));
            let cores = Self { opening: opening.clone(), inside: left, ending };
            (due == ends).then_some((cores, Mark { opens, closes, inside }))
        };
        [false, true].into_iter().filter_map(guess).collect()
    }
}

/// The `counters` and a `new` one after one more value, and whether one of them was at zero.
fn count_down(counters: &[u32], new: Option<u32>) -> (Vec<u32>, bool) {
    let all = counters.iter().copied().chain(new);
    (
        all.clone().filter_map(|left| left.checked_sub(1)).collect(),
        all.into_iter().any(|left| left == 0),
    )
}
