//! How the array `x` of a model becomes the word that an automaton reads.
//!
//! A letter is an integer in MiniZinc: 1, 2 and 3 for `<`, `=` and `>`, a value for itself, and a
//! name for its place in the alphabet. Names say nothing about numbers, so with them `x` is the word.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use tsinv_model::internal::{Alphabet, Definition, Given, Meaning};

use super::text::{list, set, string};
use crate::names::Named;

/// What the elements of `x` are.
pub enum Letters {
    /// Any integers.
    Unbounded,
    /// Those in this set, as MiniZinc writes it. They are in the range of the values, and every own
    /// automaton on values has a letter for them.
    Values(String),
    /// The places of the names in this alphabet, from 1.
    Named(Alphabet),
}

/// The integer of each letter of `alphabet`.
pub fn codes(alphabet: &Alphabet) -> Vec<i64> {
    match alphabet.meaning() {
        Meaning::Comparisons(orders) => orders.iter().map(|&order| order as i64 + 2).collect(),
        Meaning::Values(values) => values.clone(),
        Meaning::Names => (1..=alphabet.names().len() as i64).collect(),
    }
}

impl Letters {
    pub fn of(constraints: &[Named], given: &Given) -> Result<Self> {
        let own = |named: &Named| match &named.definition {
            Definition::Automaton(automaton) => Some(Alphabet::from(&automaton.signature)),
            Definition::Measure(_) => None,
        };
        let with_names = |named| Some((named, own(named).filter(|own| !own.has_meaning())?));
        if let Some((named, alphabet)) = constraints.iter().find_map(with_names) {
            named.alphabet(given)?;
            if let Some(other) = constraints.iter().find(|other| own(other) != own(named)) {
                bail!(
                    "`{}` reads the named letters {:?}, so it cannot share a series with `{}`, \
                     which has another alphabet or arity; write a file for each, with --predicate",
                    named.name,
                    alphabet.names(),
                    other.name
                );
            }
            return Ok(Self::Named(alphabet));
        }
        let values = |named: &Named| Some(BTreeSet::from_iter(own(named)?.values()?.to_vec()));
        let Some(mut common) = constraints.iter().filter_map(values).reduce(|a, b| &a & &b) else {
            return Ok(given.range().map_or(Self::Unbounded, |r| Self::Values(r.to_string())));
        };
        common.retain(|&value| given.range().is_none_or(|range| range.contains(value)));
        ensure!(!common.is_empty(), "no value is allowed and a letter of all these constraints");
        Ok(Self::Values(set(&common)))
    }

    /// The set that each element of `x` must lie in, if there is one.
    pub fn domain(&self) -> Option<String> {
        match self {
            Self::Unbounded => None,
            Self::Values(values) => Some(values.clone()),
            Self::Named(alphabet) => Some(format!("1..{}", alphabet.names().len())),
        }
    }

    /// The length of the series that `array` stands for.
    pub fn length(&self, array: &str) -> String {
        match self {
            Self::Named(alphabet) if alphabet.extra_values() > 0 => format!("length({array}) + 1"),
            _ => format!("length({array})"),
        }
    }

    /// Writes the names of the letters, if they have any, and the function that looks one up.
    pub fn write(&self, prefix: &str, out: &mut impl Write) -> io::Result<()> {
        let Self::Named(alphabet) = self else { return Ok(()) };
        let names = list(alphabet.names().iter().map(|name| string(name)));
        write!(
            out,
            "
% Each element of x is a letter, given by its place in this array.
array[int] of string: {prefix}_letters = [{names}];

function int: {prefix}_letter(string: name) = let {{
  set of int: places = {{i | i in index_set({prefix}_letters) where {prefix}_letters[i] = name}};
}} in assert(card(places) = 1, \"{prefix}: no letter is called \" ++ name, min(places));
"
        )
    }
}
