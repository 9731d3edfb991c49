//! The paper's way to linear invariants: one optimum for each vector of signs, on the invariant
//! digraph of the delayed intersection.

use tsinv_model::internal::{
    Atom, Budget, Constraint, Limit, RegisterAutomaton, Vector, WeightedAutomaton,
};

use super::circuits::circuits;
use super::optimum::optimum;
use super::proposals::{Proposals, SLOPE_STEPS};
use crate::automata::delay::RegisterIntersection;
use crate::automata::transducer::register_automaton;
use crate::prepared::non_default;

/// The paper's linear invariants, then its conditional ones. Constraints under values or rules,
/// or with no incremental register automaton, use the exact `automaton` as their digraph.
pub fn propose(proposals: &mut Proposals, automaton: &WeightedAutomaton, all: &[&Constraint]) {
    let registers: Option<Vec<_>> = all.iter().map(|&c| incremental(c)).collect();
    // Own automata may spell the same comparisons in different orders.
    let registers = registers.filter(|r| r.iter().all(|a| a.signature == r[0].signature));
    let non_defaults: Vec<Atom> = (0..all.len()).map(|i| non_default(all[i]).embed(&[i])).collect();
    for guards in [&[][..], &non_defaults] {
        let found = if let Some(registers) = &registers {
            RegisterIntersection::new(registers, !guards.is_empty()).and_then(|intersection| {
                let delayed = intersection.delayed();
                optima(all.len(), |signs| delayed.digraph(signs), &mut proposals.budget)
            })
        } else {
            let Some(guarded) = proposals.guarded(automaton, guards) else { continue };
            optima(all.len(), |_| Ok(guarded.clone()), &mut proposals.budget)
        };
        for (form, digraph) in proposals.noted(found).unwrap_or_default() {
            proposals.bound(&digraph, form, guards);
        }
    }
}

fn incremental(constraint: &Constraint) -> Option<RegisterAutomaton> {
    if !constraint.given().assumes_nothing() {
        return None;
    }
    register_automaton(constraint).ok().filter(|registers| registers.check_incremental().is_ok())
}

/// For each vector of signs with a solution, the optimal coefficients and the digraph that they
/// come from. `digraph` is given the signs of the results.
pub fn optima(
    results: usize,
    digraph: impl Fn(&[i64]) -> Result<WeightedAutomaton, Limit>,
    budget: &mut Budget,
) -> Result<Vec<(Vector, WeightedAutomaton)>, Limit> {
    let mut optima: Vec<(Vector, WeightedAutomaton)> = Vec::new();
    for bits in 0..1 << results {
        let sign = |place: usize| if bits >> place & 1 == 1 { 1 } else { -1 };
        let signs: Vec<i64> = (0..results).rev().map(sign).collect();
        let digraph = digraph(&signs)?;
        let circuits = budget.share(SLOPE_STEPS, |budget| circuits(&digraph, budget))?;
        for length_sign in [1, -1] {
            let form = optimum(&circuits, &[&[length_sign], &signs[..]].concat(), budget)?;
            if let Some(form) = form.filter(|form| optima.iter().all(|known| known.0 != *form)) {
                optima.push((form, digraph.clone()));
            }
        }
    }
    Ok(optima)
}
