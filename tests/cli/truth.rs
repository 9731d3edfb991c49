//! What the commands that read a database are compared with: results and feasible points that come
//! from the definitions, and not from any invariant.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde_json::Value;
use tsinv::Database;
use tsinv_model::{Constraint, Definition, Feature, Letter, Vector, WeightedAutomaton};

use crate::support::{shared, tsinv_on};

/// The database of own.toml. Do not change it.
pub fn own_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| shared("own", &["run", "--config", "tests/fixtures/own.toml"]))
}

/// The constraints of `db` with these names.
pub fn constraints<const N: usize>(db: &Path, names: [&str; N]) -> [Constraint; N] {
    let database = Database::open(db).unwrap();
    names.map(|name| database.constraint(name).unwrap())
}

/// The result of `word`, by naive matching or by running the registers.
pub fn result(constraint: &Constraint, word: &[Letter]) -> Option<i64> {
    if let Definition::Automaton(automaton) = constraint.definition() {
        return automaton.run(word)?.pop();
    }
    let (feature, language) = constraint.language()?;
    let trimmed = i64::from(language.before + language.after);
    let worth = |found: std::ops::Range<usize>| match feature {
        Feature::Count => 1,
        Feature::Width => found.len() as i64 + 1 - trimmed,
    };
    Some(language.maximal_matches(word).into_iter().map(worth).sum())
}

/// The results of a pair on all series of this length.
pub fn feasible([first, second]: &[Constraint; 2], length: i64) -> BTreeSet<[i64; 2]> {
    let product = WeightedAutomaton::product(&[first.automaton(), second.automaton()]).unwrap();
    let mut paths: BTreeSet<(usize, Vector)> = product.initial().iter().copied().collect();
    while paths.first().is_some_and(|(_, weight)| weight[0] < length) {
        let onward = |(state, weight): (usize, Vector)| {
            product.leaving(state).iter().map(move |arc| (arc.to, weight + arc.weight))
        };
        paths = paths.into_iter().flat_map(onward).collect();
    }
    let ends = paths.iter().filter_map(|&(state, weight)| Some(weight + product.accepting(state)?));
    ends.map(|point| [point[1], point[2]]).collect()
}

/// The lines of an export of `db` in a JSON format.
pub fn exported(db: &Path, format: &str) -> Vec<Value> {
    let text = tsinv_on(db, ["export", "--format", format]).exits(0).stdout;
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A part of a JSON value as a Rust value.
#[track_caller]
pub fn read<T: serde::de::DeserializeOwned>(value: &Value) -> T {
    T::deserialize(value).unwrap_or_else(|error| panic!("{error} in {value}"))
}

/// Whether the MiniZinc `text` of an exported formula is true at (n, R1, ...).
pub fn is_true(text: &str, point: &[i64]) -> bool {
    if let Some((guards, conclusion)) = text.split_once(" -> ") {
        return !guards.split(" /\\ ").all(|guard| is_true(guard, point))
            || is_true(conclusion, point);
    }
    let split = |symbol| Some((symbol, text.split_once(symbol)?));
    let (symbol, (left, right)) =
        [" <= ", " >= ", " != ", " = "].into_iter().find_map(split).unwrap();
    let order = value(left, point).cmp(&value(right, point));
    match symbol {
        " <= " => order.is_le(),
        " >= " => order.is_ge(),
        _ => order.is_eq() == (symbol == " = "),
    }
}

fn value(text: &str, point: &[i64]) -> i64 {
    if let Some((operand, modulus)) = text.split_once(" mod ") {
        assert!(operand.starts_with('(') || !operand.contains(' '), "{text} needs brackets");
        return value(operand.trim_matches(['(', ')']), point) % value(modulus, point);
    }
    let factor = |text: &str| match text.strip_prefix('R') {
        Some(place) => point[place.parse::<usize>().unwrap()],
        None if text == "n" => point[0],
        None => text.parse().unwrap(),
    };
    let term = |text: &str| text.split('*').map(factor).product::<i64>();
    text.replace(" - ", " + -1*").split(" + ").map(term).sum()
}
