//! The rule `costs` as 0.2.0 released it, on a list of weights.

use tsinv_model::internal::{Form, Linear, StateId};

use super::Flaw;
use super::costs::reduced_cost;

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
    let form = Form::from_slice(form);
    for (place, (Passage { from, to, weight }, &cost)) in passages.iter().zip(costs).enumerate() {
        if cost != reduced_cost(&form, &Form::from_slice(weight), (*from, *to), potentials)? {
            return Err(Flaw::WrongCost(place));
        } else if cost < 0 && from.is_some() {
            return Err(Flaw::NegativeCost(place));
        }
    }
    Ok(())
}
