//! Closing a case with the help of linear invariants: the faces of the hull of its automaton.

use std::rc::Rc;

use tsinv_model::internal::statement::{Case, Inference, Polynomial};
use tsinv_model::internal::{Atom, Limit, Step};

use super::{CONE_STEPS, Node, OMEGA_STEPS, Search};
use crate::cone::hull;
use crate::decide::effort::Stop;
use crate::decide::products::negative_sum;

/// The most invariants that the Omega test is given, whose work grows steeply with their number.
const MOST_INVARIANTS: usize = 12;

impl Search<'_> {
    /// Whether a sum of products closes `node`. Each invariant that it uses is proved first.
    pub(super) fn by_products(&mut self, node: &mut Node) -> Result<bool, Stop> {
        let degree = node.case.facts().iter().map(Polynomial::degree).max().unwrap_or(0);
        if degree < 2 {
            return Ok(false);
        }
        let invariants = self.invariants(node)?;
        let reduced =
            invariants.iter().map(|it| node.case.reduced(it.clone()).map(Polynomial::rounded));
        let reduced = reduced.collect::<Result<Vec<_>, _>>()?;
        let facts = strongest([node.case.facts(), &reduced].concat());
        let extra = if node.splits == self.effort.splits { self.effort.extra_degree } else { 0 };
        let seconds = self.question.seconds_left();
        let Some(sum) = negative_sum(&facts, degree + extra, seconds, &mut self.budget)? else {
            return Ok(false);
        };
        for (invariant, reduced) in invariants.iter().zip(&reduced) {
            if sum.iter().any(|it| it.factors.contains(reduced)) && !node.case.knows(invariant)? {
                self.prove_invariant(&mut node.case, invariant)?;
            }
        }
        self.certificate.push(Inference::Sum(sum));
        Ok(true)
    }

    /// Whether the linear invariants leave no integer point in `node`. That closes a case whose own
    /// numbers are too large for the automaton.
    pub(super) fn by_invariants(&mut self, node: &mut Node) -> Result<bool, Stop> {
        let (start, mut case) = (self.certificate.len(), node.case.clone());
        for invariant in self.invariants(node)?.iter().take(MOST_INVARIANTS) {
            if !case.knows(invariant)? {
                self.prove_invariant(&mut case, invariant)?;
            }
        }
        let is_empty = self.budget.share(OMEGA_STEPS, |budget| case.is_empty(budget)) == Ok(true);
        if is_empty {
            self.certificate.push(Inference::Empty);
        } else {
            self.certificate.truncate(start);
        }
        Ok(is_empty)
    }

    /// Makes a linear `invariant` of its automaton a fact of `case`: no series is on the other side.
    fn prove_invariant(&mut self, case: &mut Case, invariant: &Polynomial) -> Result<(), Limit> {
        let form = invariant.form().ok_or(Limit::Overflow)?;
        let broken = Atom::at_most(form.clone(), -invariant.constant() - 1);
        self.certificate.push(Inference::Split(invariant.clone()));
        self.certificate.push(Inference::Narrow(vec![broken], Step::Slack(form)));
        case.learn(invariant.clone())
    }

    /// The faces of the hull of the automaton of `node`, or none if they are too dear.
    pub(super) fn invariants(&mut self, node: &mut Node) -> Result<Rc<[Polynomial]>, Limit> {
        if node.invariants.is_none() {
            let results = node.case.first_auxiliary() - 1;
            let faces = self.budget.share(CONE_STEPS, |it| hull(&node.automaton, results, it));
            let faces = faces.unwrap_or_default().into_iter();
            let faces = faces
                .map(|(form, least)| Polynomial::linear(&form, -least).map(Polynomial::rounded));
            node.invariants = Some(faces.collect::<Result<_, _>>()?);
        }
        Ok(node.invariants.clone().unwrap_or_default())
    }
}

/// Of the `facts` that differ only in their constant, the one that says most.
fn strongest(mut facts: Vec<Polynomial>) -> Vec<Polynomial> {
    facts.retain(|fact| fact.degree() > 0 || fact.constant() < 0);
    facts.sort_unstable();
    facts.dedup_by(|weaker, kept| weaker.terms() == kept.terms());
    facts
}
