//! The rule `costs`, for automata with any number of results.
//!
//! Give each state a number, its potential, and the outside of the automaton 0. Let a passage cost
//! the value of a form on its weight, plus the potential that it enters, less the one that it
//! leaves. Along a path from the outside to the outside the potentials cancel, so the costs add up
//! to the value of the form. If only a start may cost less than nothing, then no suffix does: what
//! a prefix has cost can never be won back.

use tsinv_model::internal::StateId;

use super::Flaw;

/// An initial weight, an arc or a final weight of an automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passage {
    /// The state that it leaves, or `None` if it starts a path.
    pub from: Option<StateId>,
    /// The state that it enters, or `None` if it ends one.
    pub to: Option<StateId>,
    /// What it adds to the length, and then to each result.
    pub weight: Vec<i64>,
}

impl Passage {
    /// The passage that adds `length` to n and `gains` to the results.
    pub fn new(from: Option<StateId>, to: Option<StateId>, length: i64, gains: &[i64]) -> Self {
        Self { from, to, weight: [&[length], gains].concat() }
    }
}

/// Checks that `costs`, one for each of `passages`, add up to the value of `form` on every path,
/// and that none is negative after the start. The proof is `potentials`, one for each state.
pub fn check_costs(
    passages: &[Passage],
    form: &[i64],
    costs: &[i64],
    potentials: &[i64],
) -> Result<(), Flaw> {
    if costs.len() != passages.len() || passages.iter().any(|p| p.weight.len() != form.len()) {
        return Err(Flaw::Malformed("the form or the costs do not fit the automaton"));
    }
    let potential = |state: Option<StateId>| match state {
        None => Ok(0),
        Some(state) => {
            potentials.get(state).copied().ok_or(Flaw::Malformed("a state has no potential"))
        }
    };
    for (place, (passage, &cost)) in passages.iter().zip(costs).enumerate() {
        let mut due = potential(passage.to)?.checked_sub(potential(passage.from)?);
        for (&coefficient, &gain) in form.iter().zip(&passage.weight) {
            due = due.and_then(|sum| sum.checked_add(coefficient.checked_mul(gain)?));
        }
        if cost != due.ok_or(Flaw::Overflow)? {
            return Err(Flaw::WrongCost(place));
        } else if cost < 0 && passage.from.is_some() {
            return Err(Flaw::NegativeCost(place));
        }
    }
    Ok(())
}

/// Checks that `constant` plus the value of `form` is never negative on a whole path. The proof is
/// `potentials` under which nothing costs less than 0, and no start less than `-constant`.
#[doc(hidden)]
pub fn check_inequality(
    passages: &[Passage],
    (form, constant): (&[i64], i64),
    costs: &[i64],
    potentials: &[i64],
) -> Result<(), Flaw> {
    check_costs(passages, form, costs, potentials)?;
    let falls_short = |(passage, cost): (&Passage, &i64)| {
        passage.from.is_none() && cost.checked_add(constant).is_none_or(|least| least < 0)
    };
    let short = passages.iter().zip(costs).position(falls_short);
    short.map_or(Ok(()), |place| Err(Flaw::NegativeCost(place)))
}
