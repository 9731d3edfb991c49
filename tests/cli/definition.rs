//! Results straight from the definitions, with no weighted automaton, for `eval` and `minizinc`.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tsinv::Database;
use tsinv_model::{Constraint, Letter, signature_of};

use crate::support::shared;
use crate::truth;

/// A configuration with patterns and register automata of a user's own.
pub const OWN: &str = "tests/fixtures/automata.toml";

/// The database of [`OWN`]. Do not change it.
pub fn own_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| shared("own-automata", &["run", "--config", OWN]))
}

/// All constraints of `db`.
pub fn constraints(db: &Path) -> Vec<Constraint> {
    let database = Database::open(db).unwrap();
    database.definitions().iter().map(|named| named.constraint().unwrap()).collect()
}

/// The result of `constraint` on `series`, or `None` if it is not accepted.
pub fn result(constraint: &Constraint, series: &[i64]) -> Option<i64> {
    let signature = constraint.signature();
    let names: Vec<String> = match signature.arity {
        1 => series.iter().map(i64::to_string).collect(),
        _ => signature_of(series)
            .iter()
            .map(|&letter| ["<", "=", ">"][usize::from(letter)].into())
            .collect(),
    };
    let letter =
        |name| Some(signature.alphabet.iter().position(|letter| letter == name)? as Letter);
    truth::result(constraint, &names.iter().map(letter).collect::<Option<Vec<_>>>()?)
}
