//! Telling where a maximal match starts, while reading a word from left to right.
//!
//! A maximal match lies inside no longer one. So one starts at a letter exactly when the longest
//! match from there ends later than all that began before. That depends on the rest of the word,
//! but only through its *outlook*: the order in which the states of the pattern, if each read the
//! rest, would accept for the last time. A state that would never accept has rank 0, and the later
//! a state last accepts, the higher is its rank.
//!
//! Take `<+`, whose automaton has the states `start` and `rising`, and the word `<<=<`:
//!
//! | Rest of the word | `start` | `rising` | Under way | Does a match start? |
//! |---|---|---|---|---|
//! | `<<=<` | 1 | 1 | none | yes: `start` has a rank |
//! | `<=<` | 1 | 1 | `rising` | no: it would end with the one under way |
//! | `=<` | 0 | 0 | none | no: `start` would never accept |
//! | `<` | 1 | 1 | none | yes |
//! | empty | 0 | 0 | none | no |
//!
//! An automaton guesses the outlook. Read backwards, each outlook follows from the next one and the
//! letter, and the last is all zeros. So exactly one sequence of guesses reaches the end of a word,
//! also where maximal matches overlap.

use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::automata::explore::{Numbering, StateId};
use crate::limit::{Budget, Limit};
use crate::pattern::places::Places;

/// An outlook, and where the next letter stands among the pattern's places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outlook {
    number: usize,
    /// The letters before the next at which a match may start, if there is one.
    wait: Option<u32>,
}

impl Outlook {
    /// Whether it is the outlook on the empty word, with which every word ends.
    pub fn is_at_the_end(self) -> bool {
        self.number == 0
    }
}

/// All outlooks of one pattern.
pub struct Outlooks {
    places: Places,
    /// For each outlook, the rank of each state of the pattern.
    ranks: Vec<Vec<u32>>,
    /// For each outlook, the letters that can come next, and the outlook after each.
    onward: Vec<Vec<(Letter, usize)>>,
}

impl Outlooks {
    /// Finds the outlooks of `pattern`, backwards from that on the empty word.
    pub fn new(pattern: &Dfa, places: Places, budget: &mut Budget) -> Result<Self, Limit> {
        let (mut numbering, mut ranks, mut arcs) = (Numbering::default(), Vec::new(), Vec::new());
        numbering.id(vec![0; pattern.states()])?;
        while let Some((later, later_ranks)) = numbering.visit() {
            for letter in 0..pattern.letters() as Letter {
                budget.spend(3 * pattern.states())?;
                let earlier = numbering.id(ranks_before(pattern, letter, &later_ranks))?;
                arcs.push((earlier, letter, later));
            }
            ranks.push(later_ranks);
        }
        let mut onward = vec![Vec::new(); ranks.len()];
        for (earlier, letter, later) in arcs {
            onward[earlier].push((letter, later));
        }
        Ok(Self { places, ranks, onward })
    }

    /// Those with which a word may start, which is any.
    pub fn initial(&self) -> impl Iterator<Item = Outlook> {
        (0..self.ranks.len()).map(|number| Outlook { number, wait: self.places.first_wait() })
    }

    /// The letters that can come next under `outlook`, and the outlook after each.
    pub fn onward(&self, outlook: Outlook) -> impl ExactSizeIterator<Item = (Letter, Outlook)> {
        let wait = self.places.next_wait(outlook.wait);
        let steps = self.onward[outlook.number].iter();
        steps.map(move |&(letter, number)| (letter, Outlook { number, wait }))
    }

    /// Whether a maximal match starts here, given the state of the `youngest` one under way.
    pub fn starts(&self, outlook: Outlook, youngest: Option<StateId>) -> bool {
        let ranks = &self.ranks[outlook.number];
        outlook.wait == Some(0) && ranks[0] > youngest.map_or(0, |state| ranks[state])
    }

    /// Whether a match that has come to `state` takes in further letters.
    pub fn goes_on(&self, outlook: Outlook, state: StateId) -> bool {
        self.ranks[outlook.number][state] > 0
    }
}

/// The outlook on `letter` followed by a word with the outlook `later`.
fn ranks_before(pattern: &Dfa, letter: Letter, later: &[u32]) -> Vec<u32> {
    // Accepting right after the letter is earlier than any acceptance in the rest.
    let last_acceptance = |state| match pattern.next(state, letter) {
        Some(next) if later[next] > 0 => later[next] + 1,
        Some(next) => u32::from(pattern.accepting(next)),
        None => 0,
    };
    let times: Vec<u32> = (0..pattern.states()).map(last_acceptance).collect();
    let mut order = [&[0], &times[..]].concat();
    order.sort_unstable();
    order.dedup();
    times.iter().map(|time| order.partition_point(|earlier| earlier < time) as u32).collect()
}
