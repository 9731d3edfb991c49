//! Making a weighted automaton small without changing the weight of any word.
//!
//! Adding a potential to each state moves weight along paths and leaves their sums alone. With
//! shortest distances as potentials, states with the same future look alike and can be merged.
//! The same on the reversed automaton merges states with the same past.

use crate::{Arc, DIMENSION, Limit, StateId, Vector, WeightedAutomaton, coarsest_partition};

impl WeightedAutomaton {
    /// An equivalent automaton, usually smaller. If no result is ever negative, no weight is.
    pub fn reduced(&self) -> Result<Self, Limit> {
        let mut current = self.merged()?;
        loop {
            let next = current.reversed().merged()?.reversed().merged()?;
            if next.states().len() >= current.states().len() {
                return Ok(current);
            }
            current = next;
        }
    }

    /// The automaton that reads words from their end. Paths still start with the initial length.
    fn reversed(&self) -> Self {
        let length = Vector::new(&[self.initial().first().map_or(0, |start| start.1[0])]);
        let last = self.states().len().saturating_sub(1);
        let mut accepting = vec![None; self.states().len()];
        for &(state, weight) in self.initial() {
            accepting[last - state] = Some(weight - length);
        }
        let initial = self.states().filter_map(|q| Some((last - q, self.accepting(q)? + length)));
        let turn = |arc: &Arc| Arc { from: last - arc.to, to: last - arc.from, ..*arc };
        let mut arcs: Vec<Arc> = self.arcs().iter().map(turn).collect();
        arcs.sort_by_key(|arc| arc.from);
        Self::trimmed(initial.collect(), accepting, arcs)
    }

    /// Moves weight as early as it can go, then merges the states with the same future.
    fn merged(&self) -> Result<Self, Limit> {
        let mut potential = vec![Vector::ZERO; self.states().len()];
        let ends = self.states().filter_map(|state| self.accepting(state));
        let used = ends.chain(self.arcs().iter().map(|arc| arc.weight));
        let dimension = used.filter_map(|weight| weight.support().next_back()).max().unwrap_or(0);
        for axis in 1..DIMENSION.min(dimension + 1) {
            let distances = self.distances(Vector::unit(axis)).unwrap_or_default();
            potential.iter_mut().zip(distances).for_each(|(sum, distance)| sum[axis] = distance);
        }
        let future = |state: StateId, class: &[StateId]| {
            let pushed = |arc: &Arc| {
                (arc.letter, class[arc.to], arc.weight + potential[arc.to] - potential[state])
            };
            let mut arcs: Vec<_> = self.leaving(state).iter().map(pushed).collect();
            arcs.sort_unstable();
            arcs.dedup();
            (self.accepting(state).map(|weight| weight - potential[state]), arcs)
        };
        let class = coarsest_partition(self.states().len(), future)?;
        let (mut accepting, mut arcs) = (Vec::new(), Vec::new());
        for state in self.states() {
            let from = class[state];
            if from == accepting.len() {
                let (ending, leaving) = future(state, &class);
                accepting.push(ending);
                arcs.extend(leaving.into_iter().map(|(letter, to, weight)| Arc {
                    from,
                    letter,
                    to,
                    weight,
                }));
            }
        }
        let start =
            |&(state, weight): &(StateId, Vector)| (class[state], weight + potential[state]);
        let mut initial: Vec<_> = self.initial().iter().map(start).collect();
        initial.sort_unstable();
        initial.dedup();
        Ok(Self::trimmed(initial, accepting, arcs))
    }
}
