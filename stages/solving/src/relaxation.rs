//! Assuming less, so that automata stay small.
//!
//! What holds of more series holds of the allowed ones. So a solver's model, which posts each rule
//! on its own, may take its invariants from automata that leave some rules out.
//!
//! Take `nb_on` on 0..100 under `max_width_peak <= 48`. An automaton for both would remember the last
//! value and the width so far, and have a million arcs. Without the rule it has two hundred.

use tsinv_model::Definition;
use tsinv_model::internal::{DefinitionError, Given, Rule, Values};

use crate::machine::Machine;

/// The most arcs in the automaton of the allowed series, as estimated before it is built.
const MOST_ARCS: usize = 20_000;
/// The most values that an automaton of comparisons is made to read. It has an arc for each pair.
const MOST_COMPARED_VALUES: usize = 32;

/// Some constraints, and as much of what is given as leaves their automata small.
#[derive(Debug)]
pub struct Relaxation {
    /// The places of the constraints, in rising order.
    pub members: Vec<usize>,
    /// The values, and some of the rules.
    pub given: Given,
}

/// Parts the constraints with these `definitions` into sets that can be read together. With few
/// values that is one set. With many, those that read values part from those that compare them.
pub fn relaxations(
    definitions: &[&Definition],
    given: &Given,
) -> Result<Vec<Relaxation>, DefinitionError> {
    let (mut reading, mut comparing) = (Vec::new(), Vec::new());
    for (place, definition) in definitions.iter().enumerate() {
        let compares = definition.signature(given.values())?.arity == 2;
        if compares { &mut comparing } else { &mut reading }.push(place);
    }
    let parts = match given.values() {
        Some(values) if values.count() > MOST_COMPARED_VALUES => {
            vec![(comparing, None), (reading, Some(values))]
        }
        values => {
            let letters = values.filter(|_| given.reads_values() || !reading.is_empty());
            vec![(Vec::from_iter(0..definitions.len()), letters)]
        }
    };
    let parts = parts.into_iter().filter(|(members, _)| !members.is_empty());
    parts
        .map(|(members, letters)| Ok(Relaxation { members, given: relax(given, letters)? }))
        .collect()
}

/// `given` with each rule in turn that leaves its automaton small. That reads these `letters`, or
/// else comparisons.
fn relax(given: &Given, letters: Option<Values>) -> Result<Given, DefinitionError> {
    let mut kept = Given::new(given.values(), Vec::new())?;
    for rule in given.rules() {
        let allowed = match letters {
            Some(_) => kept.allowed_series()?,
            None => kept.allowed_comparisons()?,
        };
        let arcs = allowed.map_or(1, |words| words.states() * words.letters());
        if states_of(rule, given, letters).is_some_and(|states| states * arcs <= MOST_ARCS) {
            kept = Given::new(given.values(), [kept.rules(), std::slice::from_ref(rule)].concat())?;
        }
    }
    Ok(kept)
}

/// The states that `rule` needs on these `letters`, or `None` if they do not settle it.
fn states_of(rule: &Rule, given: &Given, letters: Option<Values>) -> Option<usize> {
    let (signature, machine) = Machine::of_rule(rule, given.values()).ok()?;
    match (signature.arity, letters) {
        (1, None) => None,
        (2, Some(values)) => Some(machine.states.len() * values.count()),
        _ => Some(machine.states.len()),
    }
}
