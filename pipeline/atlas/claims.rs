//! What is proved of a constraint or a pair, in the words of the pages.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Map, Value, json};
use tsinv_model::internal::{Description, Exactness, Invariant, Kind, Notation, ProductInvariant};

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
    fn new(kind: Kind, write: impl Fn(Notation) -> String, proof: String) -> Self {
        let text = write(Notation::mathematical());
        let (minizinc, latex) = (write(Notation::minizinc()), latex::math(&text, &["R1", "R2"]));
        Self { kind: kind.name(), text, minizinc, latex, proof, facet: None }
    }

    /// The invariants of the job of `names`, each with its id. Those with products come last.
    fn all(names: &[&str], description: &Description) -> Vec<(String, Self)> {
        let plain = |invariant: &Invariant| {
            let Invariant { formula, facet, .. } = invariant;
            let proof = wording::proof(invariant, &Notation::mathematical());
            let entry = Self::new(formula.kind(), |notation| notation.formula(formula), proof);
            (formula.id(names), Self { facet: wording::facet(facet), ..entry })
        };
        let product = |ProductInvariant { formula, certificate }: &ProductInvariant| {
            let proof = wording::by_cases(certificate);
            (formula.id(names), Self::new(Kind::NonLinear, |it| it.product(formula), proof))
        };
        let products = description.products.iter().map(product);
        description.invariants.iter().map(plain).chain(products).collect()
    }
}

/// The number of its invariants, with those that have products.
pub fn count(description: &Description) -> usize {
    description.invariants.len() + description.products.len()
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
    let with_id = |(id, entry): (String, Entry)| {
        let mut entry = json!(entry);
        entry["id"] = id.into();
        entry
    };
    with_status(description, 1, Entry::all(&[name], description).into_iter().map(with_id).collect())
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
        let reference = |(id, entry): (String, Entry)| {
            let next = self.numbers.len();
            json!([id, self.numbers.entry(entry).or_insert(next)])
        };
        let references = Entry::all(names, found).into_iter().map(reference).collect();
        let mut pair = with_status(found, 2, references);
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
