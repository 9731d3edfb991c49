//! The rule `costs`, for automata with any number of results.
//!
//! Give each state a number, its potential, and the outside of the automaton 0. The *reduced cost* of
//! a weight is the value of a form on it, plus the potential that it enters, less the one that it
//! leaves. Along a path from the outside to the outside the potentials cancel, so the costs add up
//! to the value of the form. If only a start may cost less than nothing, then no suffix does: what
//! a prefix has cost can never be won back.

use tsinv_model::internal::{Form, Linear, StateId, WeightedAutomaton};

use super::Flaw;

/// The reduced cost of each of the automaton's [weights](WeightedAutomaton::weights), if none is
/// negative after the start. The proof is `potentials`, one for each state.
pub fn reduced_costs(
    automaton: &WeightedAutomaton<Form>,
    form: &Form,
    potentials: &[i64],
) -> Result<Vec<i64>, Flaw> {
    let mut costs = Vec::new();
    for (place, (weight, passage)) in automaton.weights().enumerate() {
        let cost = reduced_cost(form, weight, passage.states(), potentials)?;
        if cost < 0 && passage.states().0.is_some() {
            return Err(Flaw::NegativeCost(place));
        }
        costs.push(cost);
    }
    Ok(costs)
}

/// A value that `form` is not below on any whole path: the least cost of a start. It is `None` if
/// there is no path.
pub fn lower_bound(
    automaton: &WeightedAutomaton<Form>,
    form: &Form,
    potentials: &[i64],
) -> Result<Option<i64>, Flaw> {
    let costs = reduced_costs(automaton, form, potentials)?;
    Ok(costs.into_iter().take(automaton.initial().len()).min())
}

pub(super) fn reduced_cost(
    form: &Form,
    weight: &Form,
    (from, to): (Option<StateId>, Option<StateId>),
    potentials: &[i64],
) -> Result<i64, Flaw> {
    let potential = |state: Option<StateId>| {
        let known = state.map_or(Some(&0), |state| potentials.get(state));
        known.copied().ok_or(Flaw::Malformed("a state has no potential"))
    };
    let rise = potential(to)?.checked_sub(potential(from)?);
    rise.and_then(|rise| form.checked_dot(weight)?.checked_add(rise)).ok_or(Flaw::Overflow)
}
