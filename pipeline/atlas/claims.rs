//! What is proved of a constraint or a pair, in the words of the pages.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Map, Value, json};
use tsinv_model::internal::{Description, Exactness, Invariant, Notation};

use crate::{latex, wording};

/// The names that the pages have for how exact a description is.
pub const STATUSES: [&str; 3] = ["complete", "bounded", "sound"];

/// The place of its status in [`STATUSES`].
pub fn status(description: &Description) -> usize {
    match description.exactness {
        Exactness::Complete => 0,
        Exactness::UpTo(_) => 1,
        Exactness::Sound | Exactness::Inexact(_) => 2,
    }
}

/// An invariant over R1 and R2, whatever constraints those are.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct Entry {
    kind: &'static str,
    text: String,
    minizinc: String,
    latex: String,
    proof: String,
    facet: Option<String>,
}

impl Entry {
    fn of(invariant: &Invariant) -> Self {
        let notation = Notation::mathematical();
        let text = notation.formula(&invariant.formula);
        Self {
            kind: invariant.formula.kind().name(),
            minizinc: Notation::minizinc().formula(&invariant.formula),
            latex: latex::math(&text, &["R1", "R2"]),
            text,
            proof: wording::proof(invariant, &notation),
            facet: wording::facet(&invariant.facet),
        }
    }
}

fn with_status(description: &Description, results: usize, invariants: Value) -> Value {
    json!({
        "status": STATUSES[status(description)],
        "exactness": wording::exactness(description.exactness, results, &Notation::mathematical()),
        "invariants": invariants,
    })
}

/// The status and the invariants of the constraint `name` on its own.
pub fn alone(name: &str, description: &Description) -> Value {
    let entry = |invariant: &Invariant| {
        let mut entry = json!(Entry::of(invariant));
        entry["id"] = invariant.formula.id(&[name]).into();
        entry
    };
    with_status(description, 1, description.invariants.iter().map(entry).collect())
}

/// The pairs of one constraint with later ones. Most of their invariants recur, so each is kept
/// once, and a pair has its id and its number.
#[derive(Default)]
pub struct Row {
    numbers: HashMap<Entry, usize>,
    pairs: Map<String, Value>,
}

impl Row {
    /// Adds the pair of `names`, the later of which is at the place `second`.
    pub fn add(&mut self, second: usize, names: &[&str], found: &Description, alphabet: usize) {
        let reference = |invariant: &Invariant| {
            let next = self.numbers.len();
            let number = self.numbers.entry(Entry::of(invariant)).or_insert(next);
            json!([invariant.formula.id(names), number])
        };
        let mut pair = with_status(found, 2, found.invariants.iter().map(reference).collect());
        pair["alphabet"] = alphabet.into();
        self.pairs.insert(second.to_string(), pair);
    }

    pub fn into_json(self) -> Value {
        let mut entries = Vec::from_iter(self.numbers);
        entries.sort_by_key(|&(_, number)| number);
        let invariants: Vec<Entry> = entries.into_iter().map(|(entry, _)| entry).collect();
        json!({"invariants": invariants, "pairs": self.pairs})
    }
}
