//! Constraints with their values and rules, and what brute force finds for them.

use std::path::{Path, PathBuf};

use tsinv::Database;
use tsinv::internal::config::{Config, GivenArgs};
use tsinv_model::internal::{Alphabet, Definition, Function, Given, Letter};

use super::solvers::{Question, Solver};
use crate::support::{Scratch, default_db, tsinv, tsinv_on};

pub const LEVELS: [&str; 3] = ["none", "whole", "suffix"];

/// Some constraints, and the values to try.
pub struct Case {
    names: Vec<String>,
    functions: Vec<Function>,
    given: Given,
    values: (i64, i64),
    /// The option that says where the constraints come from, and its value.
    source: (&'static str, PathBuf),
    _folder: Option<Scratch>,
}

/// Where a model calls the predicate.
#[derive(Clone, Copy, Debug)]
pub enum Context {
    /// It must hold, with the results as unbounded variables.
    Posted,
    Negated,
    /// It holds with one of two sets of results.
    Either,
    /// A variable says whether it holds.
    Reified,
    /// A variable that is true makes it hold.
    Implied,
}

pub const OTHER_CONTEXTS: [Context; 4] =
    [Context::Negated, Context::Either, Context::Reified, Context::Implied];

impl Case {
    /// The constraints `names` of the database `db`.
    pub fn stored(db: &Path, names: &str, values: (i64, i64)) -> Self {
        let names: Vec<String> = names.split_whitespace().map(String::from).collect();
        let database = Database::open(db).unwrap();
        let function = |name: &String| database.constraint(name).unwrap().function().clone();
        let (functions, given) = (names.iter().map(function).collect(), database.given().clone());
        Self { names, functions, given, values, source: ("--db", db.into()), _folder: None }
    }

    /// The constraints `names` under the configuration `text`, with no database.
    pub fn configured(names: &str, text: &str, values: (i64, i64)) -> Self {
        let names: Vec<String> = names.split_whitespace().map(String::from).collect();
        let options = GivenArgs { wide: true, ..GivenArgs::default() };
        let (config, folder) = (Config::parse("case", text, &options).unwrap(), Scratch::new());
        let functions = names.iter().map(|name| config.function(name).unwrap()).collect();
        let source = ("--config", folder.write("config.toml", text));
        Self { names, functions, given: config.given, values, source, _folder: Some(folder) }
    }

    /// Built-in constraints, on the values 0 to 2.
    pub fn catalogue(names: &str) -> Self {
        Self::stored(default_db(), names, (0, 2))
    }

    /// The constraints `names`, from a run with these `options`.
    pub fn built(names: &str, options: &[&str], values: (i64, i64)) -> Self {
        let (folder, only) = (Scratch::new(), names.replace(' ', ","));
        tsinv_on(&folder.path("db"), [&["run", "--only", &only], options].concat()).exits(0);
        let case = Self::stored(&folder.path("db"), names, values);
        Self { _folder: Some(folder), ..case }
    }

    pub fn library(&self, level: &str) -> String {
        let names = self.names.iter().map(String::as_str);
        let (option, path) = (self.source.0, self.source.1.to_str().unwrap());
        let command = ["minizinc", "--invariants", level, option, path];
        tsinv(command.into_iter().chain(names)).exits(0).stdout
    }

    /// The results of `x` by the definitions, unless it is rejected or breaks a rule.
    pub fn results(&self, x: &[i64]) -> Option<Vec<i64>> {
        let result = |function: &Function| match function.definition() {
            Definition::Automaton(own) if !Alphabet::from(&own.signature).has_meaning() => {
                let letter = |place: &i64| Letter::try_from(place - 1).ok();
                own.run(&x.iter().map(letter).collect::<Option<Vec<_>>>()?)?.pop()
            }
            _ => function.result_of(x),
        };
        let is_allowed = self.given.first_breach(x).unwrap().is_none();
        is_allowed.then(|| self.functions.iter().map(result).collect())?
    }

    /// All series of `length` values, sorted.
    pub fn all_series(&self, length: usize) -> Vec<Vec<i64>> {
        let mut all = vec![Vec::new()];
        for _ in 0..length {
            let longer = |start: Vec<i64>| {
                (self.values.0..=self.values.1).map(move |value| [&start[..], &[value]].concat())
            };
            all = all.into_iter().flat_map(longer).collect();
        }
        all
    }

    /// Asserts that `solver` finds what brute force does, at each of the levels and lengths.
    pub fn check(&self, solver: Solver, context: Context, levels: &[&str], lengths: &[usize]) {
        for level in levels {
            let library = self.library(level);
            for &length in lengths {
                let about = format!("{:?}, {context:?}, {level}, n = {length}", self.names);
                solver.confirm(&self.question(&library, context, length), &about);
            }
        }
    }

    fn question(&self, library: &str, context: Context, length: usize) -> Question {
        let all = self.all_series(length);
        // The least results, which a rejected series would most likely be taken to have, and the
        // greatest.
        let zeros = vec![0; self.names.len()];
        let found = || all.iter().filter_map(|x| self.results(x));
        let (a, b) = (found().min().unwrap_or(zeros.clone()), found().max().unwrap_or(zeros));
        let (body, results) = match context {
            Context::Posted => ("time_series(x, r)".into(), ("int", self.names.len())),
            Context::Negated => (format!("not time_series(x, {a:?})"), ("0..1", 0)),
            Context::Either => {
                (format!("time_series(x, {a:?}) \\/ time_series(x, {b:?})"), ("0..1", 0))
            }
            Context::Reified => (format!("r[0] = 1 <-> time_series(x, {a:?})"), ("0..1", 1)),
            Context::Implied => (format!("r[0] = 1 -> time_series(x, {b:?})"), ("0..1", 1)),
        };
        let mut expected = Vec::new();
        for x in &all {
            let own = self.results(x);
            let (is_a, is_b) = (own.as_ref() == Some(&a), own.as_ref() == Some(&b));
            let answers = match context {
                Context::Posted => Vec::from_iter(own),
                Context::Negated => Vec::from_iter((!is_a).then(Vec::new)),
                Context::Either => Vec::from_iter((is_a || is_b).then(Vec::new)),
                Context::Reified => vec![vec![is_a.into()]],
                Context::Implied => (0..=is_b.into()).map(|chosen| vec![chosen]).collect(),
            };
            expected.extend(answers.into_iter().map(|r| [x.clone(), r].concat()));
        }
        let library = format!(
            "{library}\npredicate asked(array[int] of var int: x, array[int] of var int: r) = {body};"
        );
        Question { library, values: self.values, length, results, expected }
    }
}

/// Runs of 0 and 1, with a rule on each kind of letter. The value 2 is not allowed.
pub fn on_and_off() -> Case {
    let rules = ["--rule", "min_width_on >= 2", "--rule", "nb_plain = 0"];
    Case::built("nb_on sum_width_on", &[&["--values", "0..1"][..], &rules].concat(), (0, 2))
}

/// Patterns of both kinds on negative values too, with a bound on steps.
pub fn small_steps() -> Case {
    let options = ["--values=-1..1", "--rule", "step <= 1", "--rule", "max_width_off <= 2"];
    Case::built("nb_peak sum_width_on nb_increasing", &options, (-1, 1))
}

/// Automata with named letters. The value 3 is no letter.
pub fn groups() -> Case {
    Case::built("nb_group sum_width_long_group", &["--config", "configs/nb_group.toml"], (1, 3))
}

/// Enough constraints to run on their joint automaton alone.
pub const FIVE: &str = "nb_peak nb_valley sum_width_zigzag sum_width_gorge nb_steady";
/// A pair whose invariants have congruences.
pub const WITH_MOD: &str = "sum_width_decreasing_sequence sum_width_zigzag";
