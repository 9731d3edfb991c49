//! Dividing the paths of an automaton by whether they visit the cycles on which a form falls.
//!
//! Let an automaton guess a peak of width R1 and a plateau of width R2. The form n - R1 - R2 has no
//! least value, since it falls while both are open. On the paths that keep away from those states it
//! has one. On the others the plateau lies in the peak, so there R1 - R2 has one.

use super::distances::{Edge, UNBOUNDED, least_costs};
use super::weighted::WeightedAutomaton;
use crate::limit::Limit;
use crate::linear::Linear;

impl<W: Linear> WeightedAutomaton<W> {
    /// The paths that visit no state on or between the cycles on which `form` is negative, and then
    /// all other paths.
    #[doc(hidden)]
    pub fn divided_by_falls(&self, form: &W) -> Result<[Self; 2], Limit> {
        let falling = self.among_falls(form).ok_or(Limit::Overflow)?;
        let part = |must_visit: bool| {
            let starts = self.initial().iter();
            let initial = starts.map(|(state, weight)| ((*state, falling[*state]), weight.clone()));
            Self::build(initial, |(state, has_visited), arcs| {
                for arc in self.leaving(state) {
                    let next = (arc.to, has_visited || falling[arc.to]);
                    arcs.push((arc.letter, next, arc.weight.clone()));
                }
                Ok(self.ending(state).filter(|_| has_visited == must_visit).cloned())
            })
        };
        Ok([part(false)?, part(true)?])
    }

    /// For each state, whether such a cycle comes both before it and after it.
    fn among_falls(&self, form: &W) -> Option<Vec<bool>> {
        let (mut forwards, mut backwards) = (Vec::new(), Vec::new());
        for arc in self.arcs() {
            let cost = form.checked_dot(&arc.weight)?;
            forwards.push(Edge { from: arc.from, to: arc.to, cost });
            backwards.push(Edge { from: arc.to, to: arc.from, cost });
        }
        backwards.reverse();
        let endings = vec![0; self.states().len()];
        let after = least_costs(&endings, &forwards).ok()?;
        let before = least_costs(&endings, &backwards).ok()?;
        Some(self.states().map(|it| after[it] == UNBOUNDED && before[it] == UNBOUNDED).collect())
    }
}
