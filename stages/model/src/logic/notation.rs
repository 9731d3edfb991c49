//! Formulas as text: MiniZinc for programs, and a mathematician's notation for people.
//!
//! The operand of a `mod` has no negative coefficient, so it means the same whichever way a
//! language rounds.

use std::fmt;

use crate::{Atom, DIMENSION, Formula, Relation, Vector};

/// A way to write formulas: the symbols, and the names of n and the results.
#[derive(Clone, Debug)]
pub struct Notation {
    names: Vec<String>,
    mathematical: bool,
}

impl Notation {
    /// MiniZinc over `n`, `R1`, `R2`, ...
    pub fn minizinc() -> Self {
        let name = |axis| if axis == 0 { "n".to_string() } else { format!("R{axis}") };
        Self { names: (0..DIMENSION).map(name).collect(), mathematical: false }
    }

    /// Unicode mathematics over the same names.
    pub fn mathematical() -> Self {
        Self { mathematical: true, ..Self::minizinc() }
    }

    /// Uses `names` for n and the first results, in that order.
    pub fn with_names<S: Into<String>>(mut self, names: impl IntoIterator<Item = S>) -> Self {
        self.names.iter_mut().zip(names).for_each(|(old, new)| *old = new.into());
        self
    }

    pub(crate) fn symbol(
        &self,
        minizinc: &'static str,
        mathematical: &'static str,
    ) -> &'static str {
        if self.mathematical { mathematical } else { minizinc }
    }

    /// The text of `form + constant`, with the positive terms first.
    pub fn sum(&self, form: Vector, constant: i64) -> String {
        let mut terms: Vec<(i64, &str)> =
            form.support().map(|i| (form[i], &self.names[i][..])).collect();
        terms.sort_by_key(|term| term.0 < 0);
        if constant != 0 || terms.is_empty() {
            terms.push((constant, ""));
        }
        let mut text = String::new();
        for (coefficient, name) in terms {
            text += match (text.is_empty(), coefficient < 0) {
                (true, false) => "",
                (true, true) => self.symbol("-", "−"),
                (false, false) => " + ",
                (false, true) => self.symbol(" - ", " − "),
            };
            match coefficient.unsigned_abs() {
                size if name.is_empty() => text += &size.to_string(),
                1 => text += name,
                size => text += &format!("{size}{}{name}", self.symbol("*", "·")),
            }
        }
        text
    }

    /// The text of `form + constant` as an operand, in brackets if it needs them.
    pub(crate) fn operand(&self, form: Vector, constant: i64) -> String {
        let sum = self.sum(form, constant);
        if form.norm() == 1 && constant == 0 { sum } else { format!("({sum})") }
    }

    /// The text of `atom`, with no negative coefficient on either side.
    pub fn atom(&self, atom: Atom) -> String {
        let (form, constant) = (atom.form(), atom.relation().constant());
        let (plus, minus) = (Vector(form.0.map(|x| x.max(0))), Vector(form.0.map(|x| (-x).max(0))));
        let (at_most, at_least, differs) =
            (self.symbol("<=", "≤"), self.symbol(">=", "≥"), self.symbol("!=", "≠"));
        let symbol = match atom.relation() {
            Relation::AtLeast(_) if minus.support().any(|axis| axis > 0) => {
                return format!("{} {at_most} {}", self.sum(minus, 0), self.sum(plus, -constant));
            }
            Relation::AtLeast(_) => at_least,
            Relation::AtMost(least) if form.norm() == 1 && least == form[0] => "=",
            Relation::AtMost(_) => at_most,
            Relation::Equal(_) | Relation::Congruent { .. } => "=",
            Relation::NotEqual(_) | Relation::Incongruent { .. } => differs,
        };
        match atom.relation().modulus() {
            Some(2) if self.mathematical => {
                format!("{} {}", self.sum(form, 0), if constant == 0 { "even" } else { "odd" })
            }
            Some(modulus) => format!("{} mod {modulus} {symbol} {constant}", self.operand(form, 0)),
            None => format!("{} {symbol} {}", self.sum(plus, 0), self.sum(minus, constant)),
        }
    }

    /// The text of an invariant, which is true of every series.
    pub fn formula(&self, formula: &Formula) -> String {
        let guards: Vec<String> = formula.guards().iter().map(|&guard| self.atom(guard)).collect();
        let conclusion = self.atom(formula.conclusion());
        if guards.is_empty() {
            return conclusion;
        }
        guards.join(self.symbol(" /\\ ", " ∧ ")) + self.symbol(" -> ", "  ⇒  ") + &conclusion
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Notation::minizinc().atom(*self))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Notation::minizinc().formula(self))
    }
}
