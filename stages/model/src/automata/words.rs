//! The words that a weighted automaton accepts, by the subset construction.

use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::automata::explore::{Numbering, StateId};
use crate::automata::weighted::WeightedAutomaton;
use crate::limit::{Budget, Limit};
use crate::linear::vector::Vector;

impl<W: Clone> WeightedAutomaton<W> {
    /// The minimal automaton for its words, over this many `letters`.
    pub fn words(&self, letters: usize) -> Result<Dfa, Limit> {
        let mut budget = Budget::for_automaton();
        let initial: Vec<StateId> = self.initial().iter().map(|start| start.0).collect();
        let step = |states: &Vec<StateId>, letter| {
            budget.spend(states.len())?;
            Ok(self.successors(states, letter))
        };
        let accepts = |states: &Vec<StateId>| states.iter().any(|&q| self.ending(q).is_some());
        Dfa::build(letters, initial, step, accepts)
    }

    /// Whether the two accept the same words, by the subset construction on both at once.
    fn same_words(&self, other: &Self) -> Result<bool, Limit> {
        let sides = [self, other];
        let letters = sides.iter().flat_map(|side| side.arcs()).map(|arc| arc.letter).max();
        let mut subsets: Numbering<[Vec<StateId>; 2]> = Numbering::default();
        subsets.id(sides.map(|side| side.initial().iter().map(|&(state, _)| state).collect()))?;
        while let Some((_, sets)) = subsets.visit() {
            let accepts = |i: usize| sets[i].iter().any(|&q| sides[i].ending(q).is_some());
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
        let arcs = states.iter().flat_map(|&state| self.arcs_on(state, letter));
        let mut next: Vec<_> = arcs.map(|arc| arc.to).collect();
        next.sort_unstable();
        next.dedup();
        next
    }
}

impl WeightedAutomaton {
    /// Whether two exact automata of one result accept the same words and give each the same result.
    pub fn same_function(&self, other: &Self) -> Result<bool, Limit> {
        let both = Self::product(&[self, other])?;
        let difference = Vector::unit(1) - Vector::unit(2);
        let never_negative = |form| {
            both.distances(form)
                .is_ok_and(|distances| both.least(form, &distances).unwrap_or(0) >= 0)
        };
        Ok(never_negative(difference) && never_negative(-difference) && self.same_words(other)?)
    }
}
