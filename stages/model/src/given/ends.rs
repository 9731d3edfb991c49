//! The ends of a series: what the rules may assume of the values before and after it.
//!
//! Each kind of end changes the automaton of the rules. Take "on for at least 3", whose states count
//! the run so far as 0, 1, 2 and 3, and which accepts in 0 and 3:
//!
//! | End | The automaton | It now allows |
//! |---|---|---|
//! | Open end | Accepts in every state | 0 1 |
//! | Open start | Starts in any state | 1 0 |
//! | The history 1 1 | Starts in state 2 | 1 0, but no longer 0 0 |
//! | Cyclic | Must be able to read the series again and again, from some state | 1 1 0 1 |

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::automata::explore::StateId;
use crate::error::DefinitionError;
use crate::limit::{Budget, Limit};

/// The most values in a history.
pub const MAX_HISTORY: usize = 100_000;

/// What lies before and after a series. The default is nothing: both ends are closed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Ends {
    /// Any values may have come before it.
    pub open_start: bool,
    /// Any values may come after it.
    pub open_end: bool,
    /// These values came before it, the latest last.
    pub history: Vec<i64>,
    /// It is repeated for ever.
    pub cyclic: bool,
}

impl Ends {
    /// Whether nothing lies before or after the series.
    pub fn are_closed(&self) -> bool {
        *self == Self::default()
    }

    /// Refuses ends that contradict each other.
    pub(super) fn check(&self) -> Result<(), DefinitionError> {
        let has_history = !self.history.is_empty();
        let problem = if self.cyclic && (self.open_start || self.open_end) {
            "a cyclic series has no ends, so `cyclic` does not go with `open`".into()
        } else if self.cyclic && has_history {
            "a cyclic series is its own past, so `cyclic` does not go with `history`".into()
        } else if self.open_start && has_history {
            "a history says what came before the series, so with it only the end can be open".into()
        } else if self.history.len() > MAX_HISTORY {
            format!("the history has {} values; the limit is {MAX_HISTORY}", self.history.len())
        } else {
            return Ok(());
        };
        Err(DefinitionError::Malformed(problem))
    }

    /// The words that are allowed with these ends, where `history` is the word of theirs. With
    /// closed ends, the rules that see both ways allow the words `ongoing`, and those whose places
    /// count from the first value allow the words `placed`.
    pub(super) fn allow(
        &self,
        history: &[Letter],
        ongoing: Dfa,
        placed: Dfa,
    ) -> Result<Dfa, Limit> {
        let everywhere: Vec<StateId> = (0..ongoing.states()).collect();
        if ongoing.is_empty() || placed.is_empty() {
            return ongoing.intersection(&placed);
        } else if self.cyclic {
            return repeatable(&ongoing, &everywhere)?.intersection(&repeatable(&placed, &[0])?);
        }
        let starts = match self.open_start {
            true => everywhere,
            false => Vec::from_iter(ongoing.after(0, &history[dropped(&ongoing, history)..])),
        };
        let words = started_in(&ongoing, starts)?.intersection(&placed)?;
        if self.open_end { prefixes(&words) } else { Ok(words) }
    }
}

/// How many letters must go from the front of `history` until the rest begins one of `words`.
pub(super) fn dropped(words: &Dfa, history: &[Letter]) -> usize {
    // For each state, the earliest place from which the history so far leads to it.
    let mut earliest: Vec<(StateId, usize)> = vec![(0, 0)];
    for (read, &letter) in (1..).zip(history) {
        let moved = earliest.iter().filter_map(|&(q, from)| Some((words.next(q, letter)?, from)));
        earliest = moved.chain([(0, read)]).collect();
        earliest.sort_unstable();
        earliest.dedup_by_key(|path| path.0);
    }
    earliest.iter().map(|path| path.1).min().unwrap_or(history.len())
}

/// Whether `history` is part of one of `words`.
pub(super) fn is_factor(words: &Dfa, history: &[Letter]) -> bool {
    let everywhere: Vec<StateId> = (0..words.states()).collect();
    !history
        .iter()
        .fold(everywhere, |states, &letter| successors(words, &states, letter))
        .is_empty()
}

fn successors(words: &Dfa, states: &[StateId], letter: Letter) -> Vec<StateId> {
    let mut next: Vec<StateId> = states.iter().filter_map(|&q| words.next(q, letter)).collect();
    next.sort_unstable();
    next.dedup();
    next
}

/// The words that `words` accepts from one of the states `starts`.
fn started_in(words: &Dfa, starts: Vec<StateId>) -> Result<Dfa, Limit> {
    let mut budget = Budget::for_automaton();
    let step = |states: &Vec<StateId>, letter| {
        budget.spend(states.len())?;
        Ok(successors(words, states, letter))
    };
    Dfa::build(words.letters(), starts, step, |states| states.iter().any(|&q| words.accepting(q)))
}

/// The words that begin one of `words`.
fn prefixes(words: &Dfa) -> Result<Dfa, Limit> {
    let step = |state: &Option<StateId>, letter| Ok(state.and_then(|q| words.next(q, letter)));
    let initial = (!words.is_empty()).then_some(0);
    Dfa::build(words.letters(), initial, step, Option::is_some)
}

/// The words that `words` can read again and again for ever, from one of the states `starts`.
///
/// A state of the result says where the word so far takes each state of `words`. The word can be
/// repeated if following that map from a start never leads out of it.
fn repeatable(words: &Dfa, starts: &[StateId]) -> Result<Dfa, Limit> {
    type Map = Vec<(u32, u32)>;
    let mut budget = Budget::for_automaton();
    let step = |map: &Map, letter| {
        budget.spend(map.len())?;
        let moved =
            |&(from, to): &(u32, u32)| Some((from, words.next(to as usize, letter)? as u32));
        Ok(map.iter().filter_map(moved).collect())
    };
    let never_ends = |map: &Map| {
        let place = |state: u32| map.binary_search_by_key(&state, |pair| pair.0).ok();
        // A walk that meets an earlier one ends as that did, so each state is passed once.
        let mut walk_of = vec![None; map.len()];
        starts.iter().any(|&start| {
            let mut here = place(start as u32);
            while let Some(fresh) = here.filter(|&place| walk_of[place].is_none()) {
                walk_of[fresh] = Some(start);
                here = place(map[fresh].1);
            }
            here.is_some_and(|place| walk_of[place] == Some(start))
        })
    };
    let identity = (0..words.states() as u32).map(|state| (state, state)).collect();
    Dfa::build(words.letters(), identity, step, never_ends)
}

/// Such as `open at both ends` or `after the history 1,1,0`. Closed ends have no text.
impl fmt::Display for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let history: Vec<String> = self.history.iter().map(i64::to_string).collect();
        let past =
            (!history.is_empty()).then(|| format!("after the history {}", history.join(",")));
        let open = match (self.open_start, self.open_end) {
            (true, true) => Some("open at both ends"),
            (true, false) => Some("open at the start"),
            (false, true) => Some("open at the end"),
            (false, false) => self.cyclic.then_some("cyclic"),
        };
        f.write_str(&Vec::from_iter(past.as_deref().into_iter().chain(open)).join(", "))
    }
}
