//! Assuming less, so that automata stay small.
//!
//! What holds of more series holds of the allowed ones. So a solver's model, which posts each rule
//! on its own, may take its invariants from automata that leave some rules out.
//!
//! Take `nb_on` on 0..100 under `max_width_peak <= 48`. An automaton for both would remember the last
//! value and the width so far, and have a million arcs. Without the rule it has two hundred.

use tsinv_model::internal::{Alphabet, Condition, Definition, Ends, Given, Values};

/// The most arcs in the automaton of the allowed series, as estimated before it is built.
const MOST_ARCS: usize = 20_000;
/// The most values that an automaton of comparisons is made to read. It has an arc for each pair.
const MOST_COMPARED_VALUES: usize = 32;
/// The most values for the automaton of a feature that reads them. It may remember three.
const MOST_MEASURED_VALUES: usize = 5;
/// Their largest magnitude. The coefficients of the invariants grow with it, and so does the search.
const MOST_MEASURED_MAGNITUDE: i64 = 4;

/// Some constraints, and as much of what is given as leaves their automata small.
#[derive(Debug)]
pub struct Relaxation {
    /// The places of the constraints, in rising order. There may be none.
    pub members: Vec<usize>,
    /// It allows every series that is allowed.
    pub given: Given,
}

/// Parts the constraints with these `definitions` into sets that can be read together. With few
/// values that is one set. With many, those that read values part from those that compare them, and
/// those whose automata would be large are in no set.
pub fn relaxations(definitions: &[&Definition], given: &Given) -> Vec<Relaxation> {
    let count = given.values().map_or(usize::MAX, |values| values.count());
    let is_small = |&place: &usize| has_small_automaton(definitions[place], given);
    let small = Vec::from_iter((0..definitions.len()).filter(is_small));
    let (reading, comparing): (Vec<usize>, Vec<usize>) =
        small.iter().partition(|&&place| definitions[place].reads_values());

    let comparisons = Alphabet::comparisons();
    let parts = match given.values().map(|values| values.alphabet()) {
        None if given.range().is_none() => vec![(small, given.clone(), comparisons)],
        None => vec![(comparing, given.on_comparisons(), comparisons)],
        Some(_) if reading.is_empty() && !given.reads_values() => {
            vec![(small, given.clone(), comparisons)]
        }
        Some(values) if count <= MOST_COMPARED_VALUES => vec![(small, given.clone(), values)],
        Some(values) => {
            vec![(comparing, given.on_comparisons(), comparisons), (reading, given.clone(), values)]
        }
    };
    let relaxed =
        |(members, given, alphabet)| Relaxation { members, given: relax(&given, &alphabet) };
    parts.into_iter().map(relaxed).collect()
}

/// Whether `definition` has no feature that reads values, or `given` has only a few small ones.
fn has_small_automaton(definition: &Definition, given: &Given) -> bool {
    let are_few = |values: Values| {
        values.count() <= MOST_MEASURED_VALUES
            && values.greatest().max(-values.least()) <= MOST_MEASURED_MAGNITUDE
    };
    let reads_values = definition.measure().is_some_and(|measure| measure.feature.reads_values());
    !reads_values || given.values().is_some_and(are_few)
}

/// `given` with each rule in turn that leaves its automaton over `alphabet` small.
fn relax(given: &Given, alphabet: &Alphabet) -> Given {
    // How much of a history counts depends on all the rules. Any past will do for fewer of them.
    let Ends { open_start, open_end, ref history, cyclic } = *given.ends();
    let open_start = open_start || cyclic || !history.is_empty();
    let ends = Ends { open_start, open_end: open_end || cyclic, ..Ends::default() };

    let (mut kept, mut states) = (given.only(|_| false), 1);
    for (rule, condition) in given.conditions() {
        let most = MOST_ARCS / (states * alphabet.names().len());
        if !has_few_states(condition, given, alphabet, most) {
            continue;
        }
        let rules = [kept.rules(), std::slice::from_ref(rule)].concat();
        let Ok(more) = Given::over(given.range(), rules, ends.clone()) else { continue };
        if let Ok(Some(words)) = more.allowed(alphabet) {
            states = words.states();
            kept = more;
        }
    }
    // To close a cycle, an automaton remembers where it started.
    let closes = !cyclic || states * states * alphabet.names().len() <= MOST_ARCS;
    if closes && kept.rules().len() == given.rules().len() { given.clone() } else { kept }
}

/// Whether the automaton of `condition` over `alphabet` has at most this many states. One that
/// plainly counts further is not built.
fn has_few_states(condition: &Condition, given: &Given, alphabet: &Alphabet, most: usize) -> bool {
    let last_values = alphabet.values().filter(|_| !condition.reads_values()).map_or(1, <[_]>::len);
    let counts_to = match condition {
        Condition::Widths(_, widths) if *widths.end() == i64::MAX => *widths.start(),
        Condition::Widths(_, widths) => *widths.end(),
        Condition::Step(_) => 1,
        Condition::Count(_, relation) => relation.constant(),
        Condition::Window(_, _, width) => 2_i64.saturating_pow(*width as u32),
    };
    let fits = |states: usize| states.saturating_mul(last_values) <= most;
    let can_count = match condition {
        Condition::Count(function, _) | Condition::Window(function, ..) => {
            has_small_automaton(function.definition(), given)
        }
        _ => true,
    };
    can_count
        && fits(counts_to.max(0) as usize)
        && condition.automaton(given.range()).is_ok_and(|words| fits(words.states()))
}
