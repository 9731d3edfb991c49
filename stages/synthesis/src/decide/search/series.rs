//! Looking for a series in a case that will not close.

use tsinv_model::internal::{Atom, Budget, Domain, Form, Linear, MAX_RESULTS, Vector};

use super::{Node, Search};
use crate::complete::search::{Outcome, find_series};
use crate::decide::atoms::atoms_of;
use crate::decide::effort::{MAX_LENGTH, Stop};
use crate::decide::flow;

/// The steps of one search for a series in a region.
const REGION_STEPS: u64 = 10_000_000;
/// The most arcs of an automaton in which a flow is sought.
const MOST_FLOW_ARCS: usize = 20_000;

impl Search<'_> {
    /// Stops the search if that of `complete`, aimed at the linear facts of `node`, gives a series
    /// that breaks the statement. It takes a few results, and none that is negative.
    pub(super) fn try_region(&mut self, node: &Node) -> Result<(), Stop> {
        let subject = self.question.subject;
        let is_natural = Domain::of(&Vec::from_iter(subject.constraints())).is_natural();
        if self.flows == 0 || subject.results() > MAX_RESULTS || !is_natural {
            return Ok(());
        }
        let vector = |form: &Form| Vector::new(form.coordinates());
        let atom = |atom: &Atom<Form>| Atom::new(vector(atom.parts().0), atom.parts().1);
        let mut region = Vec::from_iter(atoms_of(&node.case)?.iter().map(atom));
        region.push(Atom::at_most(Vector::LENGTH, MAX_LENGTH as i64));
        let automaton = subject.automaton()?.map(|weight, _| vector(weight));
        let find = |it: &mut Budget| {
            find_series(&automaton, subject.results(), &region, &mut Vec::new(), it)
        };
        match self.budget.share(REGION_STEPS, find) {
            Outcome::Series(word) => self.question.try_word(word),
            _ => Ok(()),
        }
    }

    /// Stops the search if a flow gives a series that breaks the statement.
    pub(super) fn try_flow(&mut self, node: &Node) -> Result<(), Stop> {
        let automata = [&node.automaton, self.question.subject.automaton()?];
        let smaller = automata.into_iter().min_by_key(|automaton| automaton.arcs().len());
        let small = smaller.filter(|automaton| automaton.arcs().len() <= MOST_FLOW_ARCS);
        let word = small.and_then(|it| flow::word(self.question, it, &node.case, &mut self.flows));
        word.map_or(Ok(()), |word| self.question.try_word(word))
    }
}
