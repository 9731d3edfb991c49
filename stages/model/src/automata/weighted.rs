//! Automata whose arcs carry integer vectors that sum to (n, R1, R2, ...).
//!
//! They may be non-deterministic, but all accepting paths for one word have the same weight, so
//! the weights of the accepting paths are exactly the feasible points. Every state lies on an
//! accepting path. Arcs are stored in one list, sorted by their source.

use std::hash::Hash;
use std::ops::Range;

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

    /// The automaton that runs `factors`, each with one result, side by side. The result of
    /// factor i becomes coordinate i + 1.
    pub fn product(factors: &[&Self]) -> Result<Self, Limit> {
        let mut product = factors[0].clone();
        for (place, factor) in factors.iter().enumerate().skip(1) {
            let join = |mut left: Vector, right: Vector| {
                left[place + 1] = right[1];
                left
            };
            let initial = product.initial.iter().flat_map(|&(p, left)| {
                factor.initial.iter().map(move |&(q, right)| ((p, q), join(left, right)))
            });
            product = Self::build(initial, |(p, q), arcs| {
                for a in product.leaving(p) {
                    let matching = factor.leaving(q).iter().filter(|b| b.letter == a.letter);
                    arcs.extend(
                        matching.map(|b| (a.letter, (a.to, b.to), join(a.weight, b.weight))),
                    );
                }
                Ok(product.accepting(p).zip(factor.accepting(q)).map(|(a, b)| join(a, b)))
            })?;
        }
        Ok(product)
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

    /// Whether two automata of one result accept the same words and give each the same result.
    pub fn same_function(&self, other: &Self) -> Result<bool, Limit> {
        let both = Self::product(&[self, other])?;
        let difference = Vector::unit(1) - Vector::unit(2);
        let never_negative = |form| {
            both.distances(form)
                .is_ok_and(|distances| both.least(form, &distances).unwrap_or(0) >= 0)
        };
        Ok(never_negative(difference) && never_negative(-difference) && self.same_words(other)?)
    }

    /// Whether the two accept the same words, by the subset construction on both at once.
    fn same_words(&self, other: &Self) -> Result<bool, Limit> {
        let sides = [self, other];
        let letters = sides.iter().flat_map(|side| &side.arcs).map(|arc| arc.letter).max();
        let mut subsets: Numbering<[Vec<StateId>; 2]> = Numbering::default();
        subsets.id(sides.map(|side| side.initial.iter().map(|&(state, _)| state).collect()))?;
        while let Some((_, sets)) = subsets.visit() {
            let accepts = |i: usize| sets[i].iter().any(|&q| sides[i].accepting[q].is_some());
            if accepts(0) != accepts(1) {
                return Ok(false);
            }
            for letter in 0..=letters.unwrap_or(0) {
                subsets.id([0, 1].map(|i| sides[i].successors(&sets[i], letter)))?;
            }
        }
        Ok(true)
    }

    /// The states that `letter` leads to from `states`, sorted.
    pub fn successors(&self, states: &[StateId], letter: Letter) -> Vec<StateId> {
        let arcs = states.iter().flat_map(|&state| self.leaving(state));
        let mut next: Vec<_> = arcs.filter(|arc| arc.letter == letter).map(|arc| arc.to).collect();
        next.sort_unstable();
        next.dedup();
        next
    }
}
