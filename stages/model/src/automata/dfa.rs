//! Minimal deterministic automata.
//!
//! States are numbered in breadth-first order, so two automata with one language are equal.

use std::hash::Hash;

use crate::alphabet::Letter;
use crate::automata::explore::{Numbering, StateId, coarsest_partition};
use crate::limit::{Limit, check_arcs};

/// A minimal automaton with initial state 0 and no dead state, unless its language is empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dfa {
    next: Vec<Vec<Option<StateId>>>,
    accepting: Vec<bool>,
}

impl Dfa {
    /// The minimal automaton, over this many `letters`, for the states reachable from `initial` by `step`.
    pub fn build<K: Clone + Eq + Hash>(
        letters: usize,
        initial: K,
        mut step: impl FnMut(&K, Letter) -> Result<K, Limit>,
        accepts: impl Fn(&K) -> bool,
    ) -> Result<Self, Limit> {
        let mut states = Numbering::default();
        states.id(initial)?;
        let (mut next, mut accepting) = (Vec::new(), Vec::new());
        while let Some((state, key)) = states.visit() {
            check_arcs(state * letters)?;
            let targets = (0..letters).map(|letter| states.id(step(&key, letter as Letter)?));
            next.push(targets.collect::<Result<Vec<_>, _>>()?);
            accepting.push(accepts(&key));
        }
        let class = coarsest_partition(next.len(), |q, class| {
            (accepting[q], next[q].iter().map(|&to| class[to]).collect::<Vec<_>>())
        })?;
        let dead = |q: StateId| !accepting[q] && next[q].iter().all(|&to| class[to] == class[q]);
        let mut member = vec![0; next.len()];
        class.iter().enumerate().for_each(|(state, &class)| member[class] = state);

        let mut minimal = Self { next: Vec::new(), accepting: Vec::new() };
        let mut classes = Numbering::default();
        classes.id(class[0])?;
        while let Some((_, current)) = classes.visit() {
            let state = member[current];
            let target = |&to: &StateId| if dead(to) { None } else { classes.id(class[to]).ok() };
            minimal.next.push(next[state].iter().map(target).collect());
            minimal.accepting.push(accepting[state]);
        }
        Ok(minimal)
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.next.len()
    }

    /// The number of letters.
    pub fn letters(&self) -> usize {
        self.next[0].len()
    }

    /// The automaton that accepts every word over this many `letters`.
    #[doc(hidden)]
    pub fn everything(letters: usize) -> Self {
        Self { next: vec![vec![Some(0); letters]], accepting: vec![true] }
    }

    /// Whether it accepts no word.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        !self.accepting.contains(&true)
    }

    /// The words that both accept. They have the same letters.
    pub fn intersection(&self, other: &Self) -> Result<Self, Limit> {
        type Both = Option<(StateId, StateId)>;
        let step = |both: &Both, letter| {
            Ok(both.and_then(|(p, q)| self.next(p, letter).zip(other.next(q, letter))))
        };
        let accepts =
            |both: &Both| both.is_some_and(|(p, q)| self.accepting[p] && other.accepting[q]);
        Self::build(self.letters(), Some((0, 0)), step, accepts)
    }

    /// A digest of its language.
    pub fn fingerprint(&self) -> [u8; 32] {
        crate::digest::digest([self.letters() as i64].into_iter().chain(self.table()))
    }

    /// For each state in turn, whether it accepts and where each letter leads.
    pub(crate) fn table(&self) -> impl Iterator<Item = i64> {
        self.next.iter().zip(&self.accepting).flat_map(|(targets, &accepting)| {
            let targets = targets.iter().map(|to| to.map_or(-1, |to| to as i64));
            [i64::from(accepting)].into_iter().chain(targets)
        })
    }

    /// Where `letter` leads from `state`, or `None` if no accepted word goes that way.
    pub fn next(&self, state: StateId, letter: Letter) -> Option<StateId> {
        self.next[state][usize::from(letter)]
    }

    /// Whether a word may end in `state`.
    pub fn accepting(&self, state: StateId) -> bool {
        self.accepting[state]
    }

    /// Whether `word` is in the language.
    pub fn accepts(&self, word: &[Letter]) -> bool {
        self.after(0, word).is_some_and(|state| self.accepting[state])
    }

    /// Where `word` leads from `state`, or `None` if no accepted word goes that way.
    #[doc(hidden)]
    pub fn after(&self, state: StateId, word: &[Letter]) -> Option<StateId> {
        word.iter().try_fold(state, |state, &letter| self.next(state, letter))
    }

    /// The length of the shortest word in the language.
    pub(crate) fn shortest(&self) -> Option<usize> {
        let mut depth = vec![usize::MAX; self.states()];
        depth[0] = 0;
        for state in 0..self.states() {
            for &to in self.next[state].iter().flatten() {
                depth[to] = depth[to].min(depth[state] + 1);
            }
        }
        self.accepting.iter().position(|&accepting| accepting).map(|state| depth[state])
    }
}
