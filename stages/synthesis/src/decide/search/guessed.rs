//! Telling an automaton more about the matches that it guesses.
//!
//! To prove `min_width_plain >= 2 -> nb_gorge = 0`, it is not enough that the guessed plain is wide:
//! *every* plain is. And a widest climb that is wider than the widest peak cannot lie in that peak,
//! which shows once the paths are divided by whether they *visit* a cycle inside both.

use std::ops::RangeInclusive;

use tsinv_model::internal::statement::Inference;
use tsinv_model::internal::{Atom, Form, Limit, Linear, Relation};

use super::{Node, OMEGA_STEPS, Search};
use crate::decide::effort::Stop;

/// The bounds on an extreme width that are applied to every match. Larger ones take many states.
const WIDTHS: RangeInclusive<i64> = 1..=8;
/// The steps that dividing an automaton by its cycles costs, for each arc.
const VISIT_STEPS: usize = 64;

/// One part of a divided case: the inferences that narrow it, and what they leave.
type Part = (Vec<Inference>, Node);

impl Search<'_> {
    /// Narrows the automaton by each small bound among `atoms` that every match must obey.
    pub(super) fn bound_matches(
        &mut self,
        node: &mut Node,
        atoms: &[Atom<Form>],
    ) -> Result<(), Limit> {
        for atom in atoms.iter().filter(|atom| WIDTHS.contains(&atom.parts().1.constant())) {
            if !node.has_no_path()
                && !node.bounds.contains(atom)
                && let Some(words) = self.question.subject.every_match(atom)
                && self.budget.share(OMEGA_STEPS, |it| node.case.implies(atom, it)) == Ok(true)
            {
                self.budget.spend(node.automaton.arcs().len() * words.states().len())?;
                node.keep(node.automaton.times(&words, |weight, ()| weight.clone())?);
                node.bounds.push(atom.clone());
                self.certificate.push(Inference::Every(atom.clone()));
            }
        }
        Ok(())
    }

    /// Whether `node` was closed by dividing it at the cycles that leave a `pending` atom unbounded.
    /// It is divided only if narrowing alone then closes one part.
    pub(super) fn by_visits(&mut self, node: &Node, pending: &[Atom<Form>]) -> Result<bool, Stop> {
        if self.question.subject.ties().next().is_none() {
            return Ok(false);
        }
        for form in pending.iter().filter_map(form_bounded_above) {
            let parts = self.narrowed_parts(node, &form, pending)?;
            if !parts.iter().any(|(_, part)| part.has_no_path()) {
                continue;
            }
            self.certificate.push(Inference::Visits(form));
            for (narrowings, part) in parts {
                self.certificate.extend(narrowings);
                if !part.has_no_path() {
                    self.close(part)?;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The two parts into which the falls of `form` divide `node`, or none if one has all paths.
    fn narrowed_parts(
        &mut self,
        node: &Node,
        form: &Form,
        pending: &[Atom<Form>],
    ) -> Result<Vec<Part>, Stop> {
        self.budget.spend(node.automaton.arcs().len() * VISIT_STEPS)?;
        let divided = node.automaton.divided_by_falls(form)?;
        if divided.iter().any(|paths| paths.states().is_empty()) {
            return Ok(Vec::new());
        }
        let (start, mut parts) = (self.certificate.len(), Vec::new());
        for paths in divided {
            let mut part = Node { depth: node.depth + 1, ..node.clone() };
            part.keep(paths);
            self.narrow(&mut part, &mut pending.to_vec(), true)?;
            parts.push((self.certificate.split_off(start), part));
        }
        Ok(parts)
    }
}

/// The form f for which `atom` says f <= c, if it compares several results.
fn form_bounded_above(atom: &Atom<Form>) -> Option<Form> {
    match atom.parts() {
        (form, _) if form.norm() <= 1 => None,
        (form, Relation::AtMost(_)) => Some(form.clone()),
        (form, Relation::AtLeast(_)) => Some(form.times(-1)),
        _ => None,
    }
}
