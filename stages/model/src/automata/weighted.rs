//! Automata whose arcs carry integer vectors that sum to (n, R1, R2, ...).
//!
//! They may be non-deterministic, but all accepting paths for one word have the same weight, so
//! the weights of the accepting paths are exactly the feasible points. Every state lies on an
//! accepting path. Arcs are stored in one list, sorted by their source.

use std::hash::Hash;
use std::ops::Range;

use crate::limit::check_arcs;
use crate::{Letter, Limit, Numbering, Vector};

/// The number of a state, counted from 0.
pub type StateId = usize;

/// A transition, which reads one letter and adds its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Arc {
    /// The state that it leaves.
    pub from: StateId,
    /// The letter that it reads.
    pub letter: Letter,
    /// The state that it enters.
    pub to: StateId,
    /// What it adds to the length and the results.
    pub weight: Vector,
}

/// A trim weighted automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WeightedAutomaton {
    initial: Vec<(StateId, Vector)>,
    accepting: Vec<Option<Vector>>,
    arcs: Vec<Arc>,
    first_arc: Vec<usize>,
}

impl WeightedAutomaton {
    /// Explores the states reachable from `initial`. `expand` lists the arcs that leave a state
    /// and returns its accepting weight.
    pub fn build<K: Clone + Eq + Hash>(
        initial: impl IntoIterator<Item = (K, Vector)>,
        mut expand: impl FnMut(K, &mut Vec<(Letter, K, Vector)>) -> Result<Option<Vector>, Limit>,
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
        mut initial: Vec<(StateId, Vector)>,
        mut accepting: Vec<Option<Vector>>,
        mut arcs: Vec<Arc>,
    ) -> Self {
        let mut useful: Vec<bool> = accepting.iter().map(Option::is_some).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for arc in arcs.iter().rev() {
                if useful[arc.to] && !useful[arc.from] {
                    (useful[arc.from], changed) = (true, true);
                }
            }
        }
        let mut count = 0;
        let mut number = Vec::with_capacity(useful.len());
        for (state, &keep) in useful.iter().enumerate() {
            number.push(count);
            accepting[count] = accepting[state];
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
        Self { initial, accepting, arcs, first_arc }
    }

    /// The numbers of the states. There are none if no word is accepted.
    #[inline]
    pub fn states(&self) -> Range<StateId> {
        0..self.accepting.len()
    }

    /// The initial states, each with the weight that a path starts with.
    #[inline]
    pub fn initial(&self) -> &[(StateId, Vector)] {
        &self.initial
    }

    /// The weight added when a path ends in `state`, if it may end there.
    #[inline]
    pub fn accepting(&self, state: StateId) -> Option<Vector> {
        self.accepting[state]
    }

    /// All arcs, sorted by their source.
    #[inline]
    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    /// The arcs that leave `state`.
    #[inline]
    pub fn leaving(&self, state: StateId) -> &[Arc] {
        &self.arcs[self.first_arc[state]..self.first_arc[state + 1]]
    }

    /// For each state, the least value of `form` on a path from it to acceptance. If there is no
    /// least, the error is the weight of a cycle on which `form` is negative.
    pub fn distances(&self, form: Vector) -> Result<Vec<i64>, Vector> {
        const NONE: usize = usize::MAX;
        let costs: Vec<i64> = self.arcs.iter().map(|arc| form.dot(arc.weight)).collect();
        let ending = |weight: &Option<Vector>| weight.map_or(i64::MAX, |weight| form.dot(weight));
        let mut distance: Vec<i64> = self.accepting.iter().map(ending).collect();
        let mut best_arc = vec![NONE; distance.len()];
        for round in 0.. {
            let mut changed = false;
            for (index, arc) in self.arcs.iter().enumerate().rev() {
                let rest = distance[arc.to];
                if rest != i64::MAX && rest.strict_add(costs[index]) < distance[arc.from] {
                    distance[arc.from] = rest.strict_add(costs[index]);
                    (best_arc[arc.from], changed) = (index, true);
                }
            }
            if !changed {
                break;
            }
            if round >= 2
                && let Some(cycle) = self.cycle_among(&best_arc)
            {
                return Err(cycle);
            }
        }
        Ok(distance)
    }

    /// The weight of a cycle among the chosen arcs, one at most for each state.
    fn cycle_among(&self, chosen: &[usize]) -> Option<Vector> {
        let next = |state: StateId| self.arcs.get(chosen[state]);
        let mut walk = vec![usize::MAX; chosen.len()];
        for start in self.states() {
            let mut state = start;
            while let (usize::MAX, Some(arc)) = (walk[state], next(state)) {
                walk[state] = start;
                state = arc.to;
            }
            if walk[state] == start {
                let onward = |arc: &&Arc| next(arc.to).filter(|_| arc.to != state);
                let cycle = std::iter::successors(next(state), onward);
                return Some(cycle.fold(Vector::ZERO, |sum, arc| sum + arc.weight));
            }
        }
        None
    }

    /// The least value of `form` on an accepted word, given its `distances`.
    pub fn least(&self, form: Vector, distances: &[i64]) -> Option<i64> {
        self.initial
            .iter()
            .map(|&(state, weight)| form.dot(weight).strict_add(distances[state]))
            .min()
    }
}
