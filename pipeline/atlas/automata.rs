//! The automata from which the pages find feasible points. A page multiplies two of them, so the
//! atlas holds one for each constraint and alphabet, and none for a pair.

use std::collections::HashSet;

use serde_json::{Value, json};
use tsinv_model::internal::{Alphabet, Constraint, Joint, Vector};

/// A constraint whose automaton has more arcs than this has no plots.
const MOST_ARCS: usize = 20_000;

/// The alphabets of the jobs so far, and the constraints that have been read in each.
#[derive(Default)]
pub struct Alphabets {
    all: Vec<Alphabet>,
    uses: HashSet<(usize, usize)>,
}

impl Alphabets {
    /// The number by which the pages know `alphabet`.
    pub fn index(&mut self, alphabet: &Alphabet) -> usize {
        self.all.iter().position(|known| known == alphabet).unwrap_or_else(|| {
            self.all.push(alphabet.clone());
            self.all.len() - 1
        })
    }

    /// Notes that the constraint at `place` is read in an alphabet, and says if that is news.
    pub fn is_new_use(&mut self, place: usize, alphabet: usize) -> bool {
        self.uses.insert((place, alphabet))
    }

    pub fn to_json(&self) -> Value {
        let entry = |alphabet: &Alphabet| {
            json!({
                "letters": alphabet.names(),
                "arity": alphabet.extra_values() + 1,
                "comparisons": alphabet.is_comparisons(),
            })
        };
        self.all.iter().map(entry).collect()
    }
}

/// The automaton of `constraint` on the allowed series, over `alphabet`, unless it is too large. If
/// it guesses a match, `best` says which of a word's paths has the result.
pub fn over(alphabet: &Alphabet, constraint: &Constraint) -> Option<Value> {
    let allowed = constraint.given().allowed(alphabet).ok()?;
    let joint = Joint::<Vector>::over(alphabet, &[constraint], allowed).ok()?;
    let automaton = Some(joint.automaton()).filter(|built| built.arcs().len() <= MOST_ARCS)?;
    let guessing = constraint.measure().filter(|measure| !measure.is_exact());
    // There are many of each, so each is a bare list that ends with what it adds to the result.
    let initial = automaton.initial().iter().map(|(state, weight)| json!([state, weight[1]]));
    let accepting = automaton.states().filter_map(|q| Some(json!([q, automaton.accepting(q)?[1]])));
    let arcs = automaton.arcs().iter().map(|a| json!([a.from, a.letter, a.to, a.weight[1]]));
    Some(json!({
        "shortest": alphabet.extra_values(),
        "best": guessing.map(|measure| measure.aggregator.name()),
        "initial": initial.collect::<Value>(),
        "accepting": accepting.collect::<Value>(),
        "arcs": arcs.collect::<Value>(),
    }))
}
