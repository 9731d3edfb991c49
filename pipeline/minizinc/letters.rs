//! How the array `x` of a model becomes the word that an automaton reads.
//!
//! A letter is an integer in MiniZinc: 1, 2 and 3 for `<`, `=` and `>`, a value for itself, and a
//! name for its place in the alphabet. Names say nothing about numbers, so with them `x` is the word.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use tsinv_model::internal::{Constraint, Signature};

use super::text::{list, set, string};

/// What the elements of `x` are.
pub enum Letters {
    /// Any integers.
    Unbounded,
    /// Those that are in the range of values, and that every automaton on values has a letter for.
    Values(BTreeSet<i64>),
    /// The places of the names in this alphabet, from 1.
    Named(Signature),
}

/// The integer of each letter of `signature`.
pub fn codes(signature: &Signature) -> Vec<i64> {
    let code = |order: Ordering| order as i64 + 2;
    let comparisons = signature.orders().map(|orders| orders.into_iter().map(code).collect());
    let places = || (1..=signature.alphabet.len() as i64).collect();
    comparisons.or_else(|| signature.values()).unwrap_or_else(places)
}

impl Letters {
    pub fn of(constraints: &[Constraint]) -> Result<Self> {
        let own = |constraint: &Constraint| constraint.unrestricted().0.clone();
        let is_named = |c: &&Constraint| own(c).orders().is_none() && own(c).values().is_none();
        if let Some(named) = constraints.iter().find(is_named) {
            if let Some(other) = constraints.iter().find(|other| own(other) != own(named)) {
                bail!(
                    "`{}` reads the named letters {:?}, so it cannot share a series with `{}`, \
                     which has another alphabet or arity; write a file for each, with --predicate",
                    named.name(),
                    own(named).alphabet,
                    other.name()
                );
            }
            return Ok(Self::Named(own(named)));
        }
        let range = constraints[0].given().values().map(|values| values.signature());
        let alphabets = constraints.iter().map(own).chain(range).filter_map(|s| s.values());
        let Some(common) = alphabets.map(BTreeSet::from_iter).reduce(|a, b| &a & &b) else {
            return Ok(Self::Unbounded);
        };
        ensure!(!common.is_empty(), "no value is allowed and a letter of all these constraints");
        Ok(Self::Values(common))
    }

    /// The set that each element of `x` must lie in, if there is one.
    pub fn domain(&self) -> Option<String> {
        match self {
            Self::Unbounded => None,
            Self::Values(values) => Some(set(values)),
            Self::Named(signature) => Some(set(&codes(signature).into_iter().collect())),
        }
    }

    /// The length of the series that `x` stands for.
    pub fn length(&self) -> &'static str {
        match self {
            Self::Named(Signature { arity: 2, .. }) => "length(x) + 1",
            _ => "length(x)",
        }
    }

    /// The word over `signature` of the array `y`.
    pub fn word(&self, prefix: &str, signature: &Signature) -> String {
        signature.orders().map_or("y".into(), |_| format!("{prefix}_signature(y)"))
    }

    /// Writes the names of the letters, if they have any, and the function that looks one up.
    pub fn write(&self, prefix: &str, out: &mut impl Write) -> io::Result<()> {
        let Self::Named(signature) = self else { return Ok(()) };
        let names = list(signature.alphabet.iter().map(|name| string(name)));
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
