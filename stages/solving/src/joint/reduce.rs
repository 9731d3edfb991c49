//! The reduction of [`WeightedAutomaton::reduced`], for weights that stand in a table: move them as
//! early as they can go, merge the states with the same future, and do the same backwards.

use tsinv_model::internal::{Limit, StateId, Vector, WeightedAutomaton, coarsest_partition};

use super::{Joint, Rows, row_of};

/// An automaton with more arcs is left as it is. Reducing it would take longer than using it.
const MOST_ARCS: usize = 150_000;

impl Joint {
    /// An equivalent automaton, usually smaller.
    pub(super) fn reduced(self) -> Result<Self, Limit> {
        if self.arcs().len() > MOST_ARCS {
            return Ok(self);
        }
        let mut current = self.pushed()?.merged()?;
        loop {
            let backwards = current.reversed()?.pushed()?.merged()?;
            let next = backwards.reversed()?.pushed()?.merged()?;
            if next.states().len() >= current.states().len() {
                return Ok(current);
            }
            current = next;
        }
    }

    /// The automaton that reads words from their end.
    fn reversed(&self) -> Result<Self, Limit> {
        let mut entering = vec![Vec::new(); self.states().len()];
        for arc in self.graph.arcs() {
            entering[arc.to].push((arc.letter, arc.from, arc.weight));
        }
        let mut starting = vec![None; self.states().len()];
        for &(state, label) in self.graph.initial() {
            starting[state] = Some(label);
        }
        let ends = self.states().filter_map(|state| Some((state, self.graph.accepting(state)?)));
        let graph = WeightedAutomaton::build(ends, |state: StateId, arcs| {
            arcs.append(&mut entering[state]);
            Ok(starting[state])
        })?;
        Ok(self.with_graph(graph))
    }

    /// For each state, the least that a path from it to acceptance adds to each result.
    fn distances(&self) -> Vec<Vec<i64>> {
        const FAR: i64 = i64::MAX / 2;
        let ending = |state| self.accepting(state).map_or(vec![FAR; self.results], Vec::from);
        let mut distances: Vec<Vec<i64>> = self.states().map(ending).collect();
        for _ in self.states() {
            let mut changed = false;
            for arc in self.arcs().rev() {
                let Ok([here, there]) = distances.get_disjoint_mut([arc.from, arc.to]) else {
                    continue;
                };
                for ((least, rest), weight) in here.iter_mut().zip(there).zip(arc.weights) {
                    if *rest < FAR && *rest + weight < *least {
                        (*least, changed) = (*rest + weight, true);
                    }
                }
            }
            if !changed {
                break;
            }
        }
        distances
    }

    /// Moves weight as early as it can go. The sum along a whole path stays the same.
    fn pushed(&self) -> Result<Self, Limit> {
        let (distances, nothing) = (self.distances(), vec![0; self.results]);
        let (mut rows, mut row) = (Rows::default(), Vec::new());
        let mut label = |before: &[i64], weights: &[i64], after: &[i64]| {
            row.clear();
            row.extend(weights.iter().zip(after).zip(before).map(|((w, a), b)| w + a - b));
            rows.label(&row)
        };
        let initial: Vec<(StateId, Vector)> =
            self.initial().map(|(q, w)| (q, label(&nothing, w, &distances[q]))).collect();
        let graph = WeightedAutomaton::build(initial, |state: StateId, arcs| {
            let here = &distances[state];
            for arc in self.leaving(state) {
                arcs.push((arc.letter, arc.to, label(here, arc.weights, &distances[arc.to])));
            }
            Ok(self.accepting(state).map(|weights| label(here, weights, &nothing)))
        })?;
        Ok(Self { signature: self.signature.clone(), graph, rows: rows.rows, ..*self })
    }

    /// Merges the states with the same future.
    fn merged(self) -> Result<Self, Limit> {
        let future = |state: StateId, class: &[StateId]| {
            let leaving = self.graph.leaving(state).iter();
            let mut arcs: Vec<_> =
                leaving.map(|arc| (arc.letter, class[arc.to], row_of(arc.weight))).collect();
            arcs.sort_unstable();
            arcs.dedup();
            (self.graph.accepting(state).map(row_of), arcs)
        };
        let class = coarsest_partition(self.states().len(), future)?;
        let mut member = vec![0; class.len()];
        self.states().for_each(|state| member[class[state]] = state);

        let mut initial: Vec<_> =
            self.graph.initial().iter().map(|&(q, w)| (class[q], w)).collect();
        initial.sort_unstable();
        initial.dedup();
        let graph = WeightedAutomaton::build(initial, |merged: StateId, arcs| {
            let leaving = self.graph.leaving(member[merged]).iter();
            arcs.extend(leaving.map(|arc| (arc.letter, class[arc.to], arc.weight)));
            arcs.sort_unstable();
            arcs.dedup();
            Ok(self.graph.accepting(member[merged]))
        })?;
        Ok(Self { graph, ..self })
    }
}
