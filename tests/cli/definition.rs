//! Results straight from the definitions, with no weighted automaton, for `eval` and `minizinc`.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tsinv::Database;
use tsinv_model::{Constraint, Definition, Feature, Letter, signature_of};

use crate::support::tsinv_on;

/// A configuration with patterns and register automata of a user's own.
pub const OWN: &str = "tests/fixtures/automata.toml";

/// The database of [`OWN`]. Do not change it.
pub fn own_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| {
        let db = Path::new(env!("CARGO_TARGET_TMPDIR")).join("own-automata");
        let _ = std::fs::remove_dir_all(&db);
        tsinv_on(&db, ["run", "--config", OWN]).exits(0);
        db
    })
}

/// All constraints of `db`.
pub fn constraints(db: &Path) -> Vec<Constraint> {
    let database = Database::open(db).unwrap();
    database.definitions().iter().map(|named| named.constraint().unwrap()).collect()
}

/// The result of `constraint` on `series`, or `None` if it is not accepted.
pub fn result(constraint: &Constraint, series: &[i64]) -> Option<i64> {
    let word = signature_of(series);
    if let Definition::Automaton(automaton) = constraint.definition() {
        let names: Vec<String> = match automaton.signature.arity {
            1 => series.iter().map(i64::to_string).collect(),
            _ => word.iter().map(|&letter| ["<", "=", ">"][usize::from(letter)].into()).collect(),
        };
        let letter = |name| automaton.signature.alphabet.iter().position(|letter| letter == name);
        let word: Option<Vec<_>> = names.iter().map(|name| Some(letter(name)? as Letter)).collect();
        return automaton.run(&word?)?.pop();
    }
    let (feature, language) = constraint.language().unwrap();
    let value = |letters: usize| match feature {
        Feature::Count => 1,
        Feature::Width => letters as i64 + 1 - i64::from(language.before + language.after),
    };
    Some(language.maximal_matches(&word).iter().map(|found| value(found.len())).sum())
}
