//! Some constraints of a list, and their joint automaton if it is small.

use std::collections::BTreeMap;

use tsinv_model::internal::{Constraint, Joint, Linear};

/// Some constraints, by their places in a list, in rising order.
pub type Members = Vec<usize>;
/// The constraints at some places of a list.
pub type Constraints = BTreeMap<usize, Constraint>;

/// The joint automaton of some `members` of `constraints`. It is `None` if they share no alphabet,
/// or if it has no arc or more than `most_arcs`.
pub fn small_joint<W: Linear>(
    constraints: &Constraints,
    members: &[usize],
    most_arcs: usize,
) -> Option<Joint<W>> {
    let chosen = Vec::from_iter(members.iter().map(|member| &constraints[member]));
    // Over d values, an automaton that compares them has at least d² arcs.
    let compares = chosen.iter().any(|c| c.own_automaton().0.orders().is_some());
    let is_too_large = |constraint: &&Constraint| {
        let values = constraint.alphabet().values().map_or(0, <[i64]>::len);
        constraint.automaton().arcs().len() > most_arcs || compares && values * values > most_arcs
    };
    if chosen.iter().any(is_too_large) {
        return None;
    }
    let small = |chosen: &[&Constraint]| {
        let joint = Joint::of(chosen).ok();
        joint.filter(|joint| (1..=most_arcs).contains(&joint.automaton().arcs().len()))
    };
    // Features that remember values multiply quickly, so they are tried one more at a time.
    let mut growing = chosen.clone();
    growing.retain(|c| c.measure().is_some_and(|measure| measure.feature.reads_values()));
    (2..growing.len()).all(|count| small(&growing[..count]).is_some()).then(|| small(&chosen))?
}
