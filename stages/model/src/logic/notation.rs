//! Formulas as text: MiniZinc for programs, and a mathematician's notation for people.
//!
//! A `mod` is written so that it means the same whichever way a language rounds: its operand is
//! not negative, or else it is compared with zero.

use std::borrow::Cow;
use std::fmt;

use crate::linear::Linear;
use crate::logic::atom::{Atom, Relation};
use crate::logic::formula::Formula;
use crate::logic::signs::Signs;

/// How a language spells the parts of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the two tables below are examples")]
pub struct Symbols {
    pub minus: &'static str,
    pub times: &'static str,
    pub modulo: &'static str,
    pub at_most: &'static str,
    pub at_least: &'static str,
    pub equal: &'static str,
    pub differs: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub implies: &'static str,
    /// The words for the remainders 0 and 1 modulo 2, if it has any.
    pub parities: Option<[&'static str; 2]>,
}

impl Symbols {
    /// For programs.
    pub const MINIZINC: Self = Self {
        minus: "-",
        times: "*",
        modulo: "mod",
        at_most: "<=",
        at_least: ">=",
        equal: "=",
        differs: "!=",
        and: " /\\ ",
        or: " \\/ ",
        implies: " -> ",
        parities: None,
    };

    /// For people.
    pub const MATHEMATICAL: Self = Self {
        minus: "−",
        times: "·",
        at_most: "≤",
        at_least: "≥",
        differs: "≠",
        and: " ∧ ",
        or: " ∨ ",
        implies: "  ⇒  ",
        parities: Some(["even", "odd"]),
        ..Self::MINIZINC
    };
}

/// A way to write formulas: the symbols, and the names of n and the results.
#[derive(Clone, Debug)]
pub struct Notation {
    symbols: Symbols,
    /// Those past its end are `R1`, `R2`, ...
    names: Vec<String>,
    signs: Signs,
}

impl Notation {
    /// These `symbols` over `n`, `R1`, `R2`, ...
    #[doc(hidden)]
    pub fn new(symbols: Symbols) -> Self {
        Self { symbols, names: Vec::new(), signs: Signs::NATURAL }
    }

    /// MiniZinc over `n`, `R1`, `R2`, ...
    pub fn minizinc() -> Self {
        Self::new(Symbols::MINIZINC)
    }

    /// Unicode mathematics over the same names.
    pub fn mathematical() -> Self {
        Self::new(Symbols::MATHEMATICAL)
    }

    /// Uses `names` for n and the first results, in that order.
    pub fn with_names<S: Into<String>>(mut self, names: impl IntoIterator<Item = S>) -> Self {
        let new: Vec<String> = names.into_iter().map(Into::into).collect();
        self.names.splice(..new.len().min(self.names.len()), new);
        self
    }

    /// Says which results can be negative, for writing an [`atom`](Self::atom) on its own. A
    /// formula knows that itself.
    #[doc(hidden)]
    pub fn with_signs(self, signs: Signs) -> Self {
        Self { signs, ..self }
    }

    /// Its symbols.
    #[doc(hidden)]
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The name of the variable along `axis`.
    #[doc(hidden)]
    pub fn name(&self, axis: usize) -> Cow<'_, str> {
        match self.names.get(axis) {
            Some(name) => name.into(),
            None if axis == 0 => "n".into(),
            None => format!("R{axis}").into(),
        }
    }

    /// The text of `form + constant`, with the positive terms first.
    pub fn sum<V: Linear>(&self, form: V, constant: i64) -> String {
        let mut terms: Vec<_> = form.support().map(|i| (form.at(i), self.name(i))).collect();
        terms.sort_by_key(|term| term.0 < 0);
        if constant != 0 || terms.is_empty() {
            terms.push((constant, "".into()));
        }
        let Symbols { minus, times, .. } = self.symbols;
        let mut text = String::new();
        for (coefficient, name) in terms {
            match (text.is_empty(), coefficient < 0) {
                (true, false) => {}
                (true, true) => text += minus,
                (false, false) => text += " + ",
                (false, true) => text += &format!(" {minus} "),
            }
            match coefficient.unsigned_abs() {
                size if name.is_empty() => text += &size.to_string(),
                1 => text += &name,
                size => text += &format!("{size}{times}{name}"),
            }
        }
        text
    }

    /// The text of `form + constant` as an operand, in brackets if it needs them.
    #[doc(hidden)]
    pub fn operand<V: Linear>(&self, form: V, constant: i64) -> String {
        let is_variable = form.norm() == 1 && constant == 0;
        let sum = self.sum(form, constant);
        if is_variable { sum } else { format!("({sum})") }
    }

    /// The text of `atom`, with no negative coefficient on either side.
    pub fn atom<V: Linear>(&self, atom: Atom<V>) -> String {
        self.signed_atom(&atom, self.signs)
    }

    fn signed_atom<V: Linear>(&self, atom: &Atom<V>, signs: Signs) -> String {
        let ((form, relation), symbols) = (atom.parts(), &self.symbols);
        let (plus, minus) = (form.map(|x| x.max(0)), form.map(|x| (-x).max(0)));
        let constant = relation.constant();
        let symbol = match relation {
            Relation::AtLeast(_) if minus.support().any(|axis| axis > 0) => {
                let (left, right) = (self.sum(minus, 0), self.sum(plus, -constant));
                return format!("{left} {} {right}", symbols.at_most);
            }
            Relation::AtLeast(_) => symbols.at_least,
            Relation::AtMost(most) if signs.floor_of(form) == Some(most) => symbols.equal,
            Relation::AtMost(_) => symbols.at_most,
            Relation::Equal(_) | Relation::Congruent { .. } => symbols.equal,
            Relation::NotEqual(_) | Relation::Incongruent { .. } => symbols.differs,
        };
        match (relation.modulus(), symbols.parities) {
            (None, _) => format!("{} {symbol} {}", self.sum(plus, 0), self.sum(minus, constant)),
            (Some(2), Some(words)) => {
                format!("{} {}", self.sum(plus, 0), words[usize::from(constant != 0)])
            }
            (Some(modulus), _) => {
                let can_be_negative = form.support().any(|axis| signs.can_be_negative(axis));
                let (added, residue) = if can_be_negative { (-constant, 0) } else { (0, constant) };
                let operand = self.operand(plus, added);
                format!("{operand} {} {modulus} {symbol} {residue}", symbols.modulo)
            }
        }
    }

    /// The text of an invariant, which is true of every series.
    pub fn formula<V: Linear>(&self, formula: &Formula<V>) -> String {
        let text = |atom: &Atom<V>| self.signed_atom(atom, self.signs.or(formula.signs()));
        let guards: Vec<String> = formula.guards().iter().map(text).collect();
        let conclusion = text(&formula.conclusion());
        if guards.is_empty() {
            return conclusion;
        }
        guards.join(self.symbols.and) + self.symbols.implies + &conclusion
    }
}

impl<V: Linear> fmt::Display for Atom<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Notation::minizinc().atom(self.clone()))
    }
}

impl<V: Linear> fmt::Display for Formula<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Notation::minizinc().formula(self))
    }
}
