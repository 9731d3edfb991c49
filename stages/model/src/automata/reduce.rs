//! Making a weighted automaton small without changing the weights of any word.
//!
//! Adding a potential to each state moves weight along paths and leaves their sums alone. With
//! shortest distances as potentials, states with the same future look alike and can be merged.
//! The same on the reversed automaton merges states with the same past.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::explore::{StateId, coarsest_partition};
use crate::automata::weighted::{Arc, WeightedAutomaton};
use crate::limit::Limit;
use crate::linear::Linear;

impl<W: Linear> WeightedAutomaton<W> {
    /// An equivalent automaton, usually smaller. If no result is ever negative, no weight is.
    pub fn reduced(&self) -> Result<Self, Limit> {
        let mut current = self.pushed().merged()?;
        loop {
            let Some(backwards) = current.reversed() else { return Ok(current) };
            let Some(forwards) = backwards.pushed().merged()?.reversed() else {
                return Ok(current);
            };
            let next = forwards.pushed().merged()?;
            if next.states().len() >= current.states().len() {
                return Ok(current);
            }
            current = next;
        }
    }

    /// The automaton that reads words from their end. A state has one final weight at most, so
    /// there is none if a state has two initial weights, as may be where a match is guessed.
    fn reversed(&self) -> Option<Self> {
        let last = self.states().len().saturating_sub(1);
        let mut accepting = vec![None; self.states().len()];
        for (state, weight) in self.initial() {
            if accepting[last - state].replace(weight.clone()).is_some() {
                return None;
            }
        }
        let initial = self.states().filter_map(|q| Some((last - q, self.accepting(q)?)));
        let turn = |arc: &Arc<W>| Arc { from: last - arc.to, to: last - arc.from, ..arc.clone() };
        let mut arcs: Vec<Arc<W>> = self.arcs().iter().map(turn).collect();
        arcs.sort_by_key(|arc| arc.from);
        Some(Self::trimmed(initial.collect(), accepting, arcs))
    }

    /// Moves the weight of each result as early as it can go. One with no least value stays put.
    fn pushed(&self) -> Self {
        let last_axis = self.weights().filter_map(|(weight, _)| weight.support().next_back()).max();
        let distances_along = |axis| self.shortest_paths(|weight| Some(weight.at(axis))).ok();
        let by_result: Vec<_> = (1..=last_axis.unwrap_or(0)).map(distances_along).collect();
        let potential = |state: Option<StateId>, axis: usize| match (state, axis.checked_sub(1)) {
            (Some(state), Some(result)) => {
                by_result[result].as_ref().map_or(0, |paths| paths.distances[state])
            }
            _ => 0,
        };
        let mut distinct = FxHashSet::default();
        self.map(|weight, passage| {
            let (from, to) = passage.states();
            if (1..=by_result.len()).all(|axis| potential(from, axis) == potential(to, axis)) {
                return weight.clone();
            }
            let moved = W::from_fn(by_result.len() + 1, |axis| {
                weight.at(axis).strict_add(potential(to, axis)).strict_sub(potential(from, axis))
            });
            // Equal weights share their storage.
            distinct.get(&moved).cloned().unwrap_or_else(|| {
                distinct.insert(moved.clone());
                moved
            })
        })
    }
}

impl<W: Clone + Ord + Hash> WeightedAutomaton<W> {
    /// Merges the states with the same future, and moves no weight.
    #[doc(hidden)]
    pub fn merged(&self) -> Result<Self, Limit> {
        // Numbers are quicker to compare than weights.
        let mut numbers = FxHashMap::default();
        let numbered = self.map(|weight, _| {
            let fresh = numbers.len();
            *numbers.entry(weight.clone()).or_insert(fresh)
        });
        let class = coarsest_partition(self.states().len(), |state, class| {
            (numbered.accepting(state), numbered.arcs_between_classes(state, class))
        })?;

        let (mut accepting, mut arcs) = (Vec::new(), Vec::new());
        for state in self.states() {
            if class[state] == accepting.len() {
                accepting.push(self.accepting(state));
                arcs.extend(self.arcs_between_classes(state, &class));
            }
        }
        let mut initial: Vec<_> =
            self.initial().iter().map(|(state, weight)| (class[*state], weight.clone())).collect();
        initial.sort_unstable();
        initial.dedup();
        Ok(Self::trimmed(initial, accepting, arcs))
    }

    /// The distinct arcs that leave `state`, sorted, with each state replaced by its `class`.
    fn arcs_between_classes(&self, state: StateId, class: &[StateId]) -> Vec<Arc<W>> {
        let between = |arc: &Arc<W>| Arc { from: class[state], to: class[arc.to], ..arc.clone() };
        let mut arcs: Vec<Arc<W>> = self.leaving(state).iter().map(between).collect();
        arcs.sort_unstable();
        arcs.dedup();
        arcs
    }
}
