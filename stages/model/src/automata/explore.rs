//! The steps that every automaton construction shares: numbering states as they are met, finding
//! those that lead somewhere, and merging those that cannot be told apart.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::limit::{Budget, Limit, MAX_STATES};

/// The number of a state, counted from 0.
pub type StateId = usize;

/// Numbers keys in the order they are met and hands each out once, for a breadth-first search.
#[derive(Debug)]
pub struct Numbering<K> {
    ids: FxHashMap<K, StateId>,
    keys: Vec<K>,
    visited: usize,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        let ids = FxHashMap::with_capacity_and_hasher(48, Default::default());
        Self { ids, keys: Vec::with_capacity(48), visited: 0 }
    }
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    /// The number of `key`, which is queued if it is new.
    pub fn id(&mut self, key: K) -> Result<StateId, Limit> {
        match self.ids.entry(key) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(_) if self.keys.len() == MAX_STATES => Err(Limit::States(MAX_STATES)),
            Entry::Vacant(new) => {
                self.keys.push(new.key().clone());
                Ok(*new.insert(self.keys.len() - 1))
            }
        }
    }

    /// The key that has this `number`.
    #[doc(hidden)]
    pub fn key(&self, number: StateId) -> &K {
        &self.keys[number]
    }

    /// The next key that has not been handed out, with its number.
    pub fn visit(&mut self) -> Option<(StateId, K)> {
        let key = self.keys.get(self.visited)?.clone();
        self.visited += 1;
        Some((self.visited - 1, key))
    }
}

/// Marks each state from which `edges`, given as (from, to), lead to a `marked` one.
pub fn mark_ancestors(
    marked: &mut [bool],
    edges: impl DoubleEndedIterator<Item = (StateId, StateId)> + Clone,
) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (from, to) in edges.clone().rev() {
            if marked[to] && !marked[from] {
                (marked[from], changed) = (true, true);
            }
        }
    }
}

/// The class of each state in the coarsest partition in which states of one class have the same
/// `behaviour`, which is given the current classes. Classes are numbered by their first state.
pub fn coarsest_partition<K: Eq + Hash>(
    states: usize,
    behaviour: impl Fn(StateId, &[StateId]) -> K,
) -> Result<Vec<StateId>, Limit> {
    let mut budget = Budget::for_automaton();
    let mut classes = vec![0; states];
    loop {
        budget.spend(states * 4)?;
        let mut ids = FxHashMap::with_capacity_and_hasher(states, Default::default());
        let refined: Vec<StateId> = (0..states)
            .map(|state| {
                let fresh = ids.len();
                *ids.entry((classes[state], behaviour(state, &classes))).or_insert(fresh)
            })
            .collect();
        if refined == classes || ids.len() == states {
            return Ok(refined);
        }
        classes = refined;
    }
}
