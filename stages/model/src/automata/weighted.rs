//! The one automaton of tsinv, generic in what its arcs carry.
//!
//! Most often that is a vector, and the weights along a path add up to (n, R1, R2, ...). It may be
//! non-deterministic. If all accepting paths for one word have the same weight it is *exact*, and
//! the weights of its accepting paths are the feasible points. Every state lies on an accepting
//! path. Arcs are stored in one list, sorted by their source.

use std::hash::Hash;
use std::ops::Range;

use super::explore::mark_ancestors;
use crate::alphabet::Letter;
use crate::automata::explore::{Numbering, StateId};
use crate::limit::{Limit, check_arcs};
use crate::linear::vector::Vector;

/// A transition, which reads one letter and adds its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Arc<W = Vector> {
    /// The state that it leaves.
    pub from: StateId,
    /// The letter that it reads.
    pub letter: Letter,
    /// The state that it enters.
    pub to: StateId,
    /// What it adds to the length and the results.
    pub weight: W,
}

/// Where a weight stands in an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// A path starts with it, in this state.
    Start(StateId),
    /// It is on an arc from the first state to the second.
    Arc(StateId, StateId),
    /// A path ends with it, in this state.
    End(StateId),
}

impl Passage {
    /// The state that it leaves and the one that it enters. `None` is outside the automaton.
    #[inline]
    pub fn states(self) -> (Option<StateId>, Option<StateId>) {
        match self {
            Self::Start(to) => (None, Some(to)),
            Self::Arc(from, to) => (Some(from), Some(to)),
            Self::End(from) => (Some(from), None),
        }
    }
}

/// A trim weighted automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WeightedAutomaton<W = Vector> {
    initial: Vec<(StateId, W)>,
    accepting: Vec<Option<W>>,
    arcs: Vec<Arc<W>>,
    first_arc: Vec<usize>,
    /// Whether the arcs of each state are sorted by their letters.
    by_letter: bool,
}

impl<W: Clone> WeightedAutomaton<W> {
    /// Explores the states reachable from `initial`. `expand` lists the arcs that leave a state
    /// and returns its accepting weight.
    pub fn build<K: Clone + Eq + Hash>(
        initial: impl IntoIterator<Item = (K, W)>,
        mut expand: impl FnMut(K, &mut Vec<(Letter, K, W)>) -> Result<Option<W>, Limit>,
    ) -> Result<Self, Limit> {
        let mut states = Numbering::default();
        let initial = initial.into_iter().map(|(key, weight)| Ok((states.id(key)?, weight)));
        let initial = initial.collect::<Result<_, Limit>>()?;
        let (mut accepting, mut arcs) = (Vec::with_capacity(32), Vec::with_capacity(96));
        let mut leaving = Vec::new();
        while let Some((from, key)) = states.visit() {
            accepting.push(expand(key, &mut leaving)?);
            check_arcs(arcs.len() + leaving.len())?;
            for (letter, key, weight) in leaving.drain(..) {
                arcs.push(Arc { from, letter, to: states.id(key)?, weight });
            }
        }
        Ok(Self::trimmed(initial, accepting, arcs))
    }

    /// Keeps the states that reach acceptance. All are reachable, and `arcs` is sorted by source.
    pub(super) fn trimmed(
        mut initial: Vec<(StateId, W)>,
        mut accepting: Vec<Option<W>>,
        mut arcs: Vec<Arc<W>>,
    ) -> Self {
        let mut useful: Vec<bool> = accepting.iter().map(Option::is_some).collect();
        mark_ancestors(&mut useful, arcs.iter().map(|arc| (arc.from, arc.to)));
        let mut count = 0;
        let mut number = Vec::with_capacity(useful.len());
        for (state, &keep) in useful.iter().enumerate() {
            number.push(count);
            accepting.swap(count, state);
            count += usize::from(keep);
        }
        accepting.truncate(count);
        initial.retain(|&(state, _)| useful[state]);
        initial.iter_mut().for_each(|(state, _)| *state = number[*state]);
        arcs.retain(|arc| useful[arc.to]);
        let mut first_arc = vec![0; count + 1];
        for arc in &mut arcs {
            (arc.from, arc.to) = (number[arc.from], number[arc.to]);
            first_arc[arc.from + 1] += 1;
        }
        (0..count).for_each(|state| first_arc[state + 1] += first_arc[state]);
        let by_letter = arcs.is_sorted_by_key(|arc| (arc.from, arc.letter));
        Self { initial, accepting, arcs, first_arc, by_letter }
    }

    /// The numbers of the states. There are none if no word is accepted.
    #[inline]
    pub fn states(&self) -> Range<StateId> {
        0..self.accepting.len()
    }

    /// The initial states, each with the weight that a path starts with.
    #[inline]
    pub fn initial(&self) -> &[(StateId, W)] {
        &self.initial
    }

    /// The weight added when a path ends in `state`, if it may end there.
    #[inline]
    pub fn accepting(&self, state: StateId) -> Option<W> {
        self.accepting[state].clone()
    }

    /// The same as [`accepting`](Self::accepting), with no copy.
    #[inline]
    #[doc(hidden)]
    pub fn ending(&self, state: StateId) -> Option<&W> {
        self.accepting[state].as_ref()
    }

    /// All arcs, sorted by their source.
    #[inline]
    pub fn arcs(&self) -> &[Arc<W>] {
        &self.arcs
    }

    /// The arcs that leave `state`.
    #[inline]
    pub fn leaving(&self, state: StateId) -> &[Arc<W>] {
        &self.arcs[self.first_arc[state]..self.first_arc[state + 1]]
    }

    /// The arcs that leave `state` and read `letter`.
    #[inline]
    #[doc(hidden)]
    pub fn arcs_on(&self, state: StateId, letter: Letter) -> impl Iterator<Item = &Arc<W>> {
        let (arcs, sorted) = (self.leaving(state), self.by_letter);
        let first = if sorted { arcs.partition_point(|arc| arc.letter < letter) } else { 0 };
        let candidates =
            arcs[first..].iter().take_while(move |arc| !sorted || arc.letter == letter);
        candidates.filter(move |arc| arc.letter == letter)
    }

    /// The same automaton with other weights. `change` is told where each stands.
    #[doc(hidden)]
    pub fn map<X: Clone>(&self, mut change: impl FnMut(&W, Passage) -> X) -> WeightedAutomaton<X> {
        let initial = self.initial.iter().map(|(to, w)| (*to, change(w, Passage::Start(*to))));
        let initial = initial.collect();
        let mut ending = |state| Some(change(self.ending(state)?, Passage::End(state)));
        let accepting = self.states().map(&mut ending).collect();
        let arcs = self.arcs.iter().map(|&Arc { from, letter, to, ref weight }| Arc {
            from,
            letter,
            to,
            weight: change(weight, Passage::Arc(from, to)),
        });
        let (first_arc, by_letter) = (self.first_arc.clone(), self.by_letter);
        WeightedAutomaton { initial, accepting, arcs: arcs.collect(), first_arc, by_letter }
    }

    /// Every weight with its place: the initial ones, those of the arcs, and the final ones.
    #[doc(hidden)]
    pub fn weights(&self) -> impl Iterator<Item = (&W, Passage)> + Clone {
        let starts = self.initial.iter().map(|(to, weight)| (weight, Passage::Start(*to)));
        let arcs = self.arcs.iter().map(|arc| (&arc.weight, Passage::Arc(arc.from, arc.to)));
        let ends = self.states().filter_map(|from| Some((self.ending(from)?, Passage::End(from))));
        starts.chain(arcs).chain(ends)
    }
}
