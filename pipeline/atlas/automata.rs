//! The automata from which the pages find feasible points. A page multiplies two of them, so the
//! atlas holds one for each constraint and alphabet, and none for a pair.

use std::collections::HashSet;

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::internal::{Product, Signature, WeightedAutomaton};

use crate::store::Database;

/// A constraint whose automaton has more arcs than this has no plots.
const MOST_ARCS: usize = 20_000;

/// The alphabets of the jobs so far, and the constraints that have been read in each.
#[derive(Default)]
pub struct Alphabets {
    all: Vec<Signature>,
    uses: HashSet<(usize, usize)>,
}

impl Alphabets {
    /// The number by which the pages know `alphabet`.
    pub fn index(&mut self, alphabet: &Signature) -> usize {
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
        let entry = |alphabet: &Signature| {
            json!({
                "letters": alphabet.alphabet,
                "arity": alphabet.arity,
                "comparisons": alphabet.is_comparisons(),
            })
        };
        self.all.iter().map(entry).collect()
    }
}

/// The automaton of the constraint at `place` on the allowed series, over the alphabet that it
/// shares with its `partner`. It is `None` if it is too large.
pub fn beside(database: &Database, place: usize, partner: usize) -> Result<Option<Value>> {
    let build = |place: usize| database.definitions()[place].under(database.given());
    let Ok(product) = Product::of(&[&build(place)?, &build(partner)?]) else { return Ok(None) };
    let automaton = WeightedAutomaton::exact_product(&[&product.factors()[0]], product.allowed());
    let Some(automaton) = automaton.ok().filter(|built| built.arcs().len() <= MOST_ARCS) else {
        return Ok(None);
    };
    // There are many of each, so each is a bare list that ends with what it adds to the result.
    let initial = automaton.initial().iter().map(|(state, weight)| json!([state, weight[1]]));
    let accepting = automaton.states().filter_map(|q| Some(json!([q, automaton.accepting(q)?[1]])));
    let arcs = automaton.arcs().iter().map(|a| json!([a.from, a.letter, a.to, a.weight[1]]));
    Ok(Some(json!({
        "shortest": product.signature().arity - 1,
        "initial": initial.collect::<Value>(),
        "accepting": accepting.collect::<Value>(),
        "arcs": arcs.collect::<Value>(),
    })))
}
