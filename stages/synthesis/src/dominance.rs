//! Stage 5: dropping each invariant that the others imply, by exact implication. The hardest to
//! read go first. A facet is dropped only for invariants that a solver propagates as well.

use tsinv_model::{Atom, Formula, Kind};

use crate::linear::facets::Facets;
use crate::prove::proved;
use crate::shared::knowledge::{Knowledge, rank};

/// How hard a formula is to read; less is better.
pub fn complexity(formula: &Formula) -> i64 {
    let cost = |atom: &Atom| {
        let relation = atom.relation();
        let size = relation.modulus().map_or(relation.constant().abs(), |modulus| 3 * modulus);
        16 + 3 * atom.form().norm() + size
    };
    formula.atoms().iter().map(cost).sum()
}

/// Drops the invariants of `knowledge` that the rest imply, and shortens those that stay.
pub fn filter(knowledge: &mut Knowledge, facets: &mut Facets) {
    knowledge.own.sort_by_cached_key(|invariant| {
        let formula = &invariant.formula;
        (rank(formula), complexity(formula), formula.clone())
    });
    for index in (0..knowledge.own.len()).rev() {
        let invariant = knowledge.own.remove(index);
        let formula = &invariant.formula;
        let implied = knowledge.implies(formula, Kind::NonLinear)
            && (!facets.looks_like_one(formula) || knowledge.implies(formula, rank(formula)));
        if !implied {
            knowledge.own.insert(index, invariant);
        }
    }
    join_equations(knowledge);
    narrow_ranges(knowledge);
}

/// Replaces a range in an invariant by one of its ends, where the others exclude the rest.
fn narrow_ranges(knowledge: &mut Knowledge) {
    for index in 0..knowledge.own.len() {
        let wide = knowledge.own[index].clone();
        let atoms = wide.formula.atoms();
        let is_range = |form| {
            atoms.iter().filter(|a| a.form() == form && a.as_lower_bound().is_some()).count() == 2
        };
        for end in
            atoms.iter().filter(|atom| atom.as_lower_bound().is_some() && is_range(atom.form()))
        {
            let others = atoms
                .iter()
                .filter(|atom| atom.form() != end.form() || atom.as_lower_bound().is_none());
            let equation = Atom::equal(end.form(), end.relation().constant());
            let narrow = Formula::new(others.copied().chain([equation]));
            let Some(narrow) = proved(knowledge.automaton, narrow, wide.origin) else { continue };
            knowledge.own[index] = narrow;
            if knowledge.implies(&wide.formula, Kind::NonLinear) {
                break;
            }
            knowledge.own[index] = wide.clone();
        }
    }
}

/// Replaces `f <= c` and `f >= c` under the same guards by `f = c`.
fn join_equations(knowledge: &mut Knowledge) {
    for index in (0..knowledge.own.len()).rev() {
        let (formula, origin) = (&knowledge.own[index].formula, knowledge.own[index].origin);
        let Some((form, bound)) = formula.conclusion().as_lower_bound() else { continue };
        let opposite = Formula::implication(formula.guards(), Atom::at_most(form, bound));
        let Some(other) = knowledge.own[..index].iter().position(|other| other.formula == opposite)
        else {
            continue;
        };
        let equation = Formula::implication(formula.guards(), Atom::equal(form, bound));
        if let Some(equation) = proved(knowledge.automaton, equation, origin) {
            knowledge.own[other] = equation;
            knowledge.own.remove(index);
        }
    }
}
