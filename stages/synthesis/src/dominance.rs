//! The stage `dominance`: dropping each invariant that the others imply, by exact implication. The
//! hardest to read go first. A facet, or a bound on a single result, is dropped only for invariants
//! that a solver propagates as well.

use tsinv_model::internal::{Atom, Budget, Formula, Kind};

use crate::facets::Facets;
use crate::knowledge::{Knowledge, rank};
use crate::prove::proved_within;

/// The steps that one pass may take. What it does not get to stays as it is.
const FILTER_STEPS: u64 = 200_000_000;
/// What an atom adds to the complexity of a formula, besides its numbers.
const ATOM_COST: i64 = 16;
/// A coefficient or a modulus costs this many times what a constant of the same size does.
const FACTOR_COST: i64 = 3;

/// How hard a formula is to read; less is better.
fn complexity(formula: &Formula) -> i64 {
    let cost = |atom: &Atom| {
        let number = match atom.relation().modulus() {
            Some(modulus) => FACTOR_COST * modulus,
            None => atom.relation().constant().abs(),
        };
        ATOM_COST + FACTOR_COST * atom.form().norm() + number
    };
    formula.atoms().iter().map(cost).sum()
}

/// Drops the invariants of `knowledge` that the rest imply, and joins the halves of equations.
pub fn filter(knowledge: &mut Knowledge, facets: &mut Facets) {
    let budget = &mut Budget::new(FILTER_STEPS);
    drop_implied(knowledge, facets, budget);
    join_equations(knowledge, budget);
}

fn drop_implied(knowledge: &mut Knowledge, facets: &mut Facets, budget: &mut Budget) {
    knowledge.own.sort_by_cached_key(|invariant| {
        let formula = &invariant.formula;
        (rank(formula), complexity(formula), formula.clone())
    });
    for index in (0..knowledge.own.len()).rev() {
        let invariant = knowledge.own.remove(index);
        let formula = &invariant.formula;
        let mut implied_by = |most: Kind| knowledge.implies_within(formula, most, budget);
        let mut is_tight = || knowledge.results == 1 || facets.looks_like_one(formula);
        let redundant = implied_by(Kind::NonLinear) && (!is_tight() || implied_by(rank(formula)));
        if !redundant {
            knowledge.own.insert(index, invariant);
        }
    }
}

/// Replaces `f <= c` and `f >= c` under the same guards by `f = c`.
fn join_equations(knowledge: &mut Knowledge, budget: &mut Budget) {
    for index in (0..knowledge.own.len()).rev() {
        let (formula, origin) = (&knowledge.own[index].formula, knowledge.own[index].origin);
        let Some((form, bound)) = formula.conclusion().as_lower_bound() else { continue };
        let opposite = Formula::implication(formula.guards(), Atom::at_most(form, bound));
        if opposite.guards().len() < formula.guards().len() {
            // It makes a guard needless, so it says more than half of the equation, and stays.
            continue;
        }
        let earlier = &knowledge.own[..index];
        let Some(other) = earlier.iter().position(|other| other.formula == opposite) else {
            continue;
        };
        let equation = Formula::implication(formula.guards(), Atom::equal(form, bound));
        if let Some(equation) = proved_within(knowledge.automaton, equation, origin, budget) {
            knowledge.own[other] = equation;
            knowledge.own.remove(index);
        }
    }
}
