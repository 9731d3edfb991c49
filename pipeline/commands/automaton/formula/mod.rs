//! Reads a formula in either notation that tsinv prints.
//!
//! ```text
//! formula := atom ("/\" atom)* ["->" atom]
//! atom    := sum comparison sum | sum "mod" number ("=" | "!=") number | sum ("even" | "odd")
//! sum     := "(" sum ")" | ["-"] term (("+" | "-") term)*
//! term    := number | [number "*"] variable
//! ```
//!
//! A variable is `n`, `R1` to `R4`, or the name of a constraint.

use anyhow::{Error, Result, anyhow};
use tsinv_model::internal::{Atom, Formula, Vector};

/// The largest number, and the most terms in a sum. Together they keep all arithmetic small.
const MAX_NUMBER: i64 = 1_000_000;
const MAX_TERMS: usize = 16;
const MAX_ATOMS: usize = 32;

const AND: &[&str] = &["/\\", "∧", "&&", "and"];
const IMPLIES: &[&str] = &["->", "⇒", "=>"];
const MINUS: &[&str] = &["-", "−"];
const TIMES: &[&str] = &["*", "·"];
const EQUAL: &[&str] = &["==", "="];
const UNEQUAL: &[&str] = &["!=", "≠"];

/// The atoms that `text` forbids, over the results of `names`. An implication or a single atom is
/// an invariant, whose conclusion is negated. Several atoms with no arrow are taken as they are.
pub fn parse(text: &str, names: &[String]) -> Result<Formula> {
    let mut parser = Parser { text, rest: text.trim_start(), names };
    let mut atoms = vec![parser.atom()?];
    while parser.take(AND) {
        if atoms.len() == MAX_ATOMS {
            return Err(parser.error(&format!("the limit is {MAX_ATOMS} atoms")));
        }
        atoms.push(parser.atom()?);
    }
    let formula = match atoms[..] {
        _ if parser.take(IMPLIES) => Formula::implication(&atoms, parser.atom()?),
        [only] => Formula::implication(&[], only),
        _ => Formula::new(atoms),
    };
    if parser.rest.is_empty() { Ok(formula) } else { Err(parser.error("expected the end")) }
}

struct Parser<'a> {
    text: &'a str,
    /// What is not yet read. It starts with no space.
    rest: &'a str,
    names: &'a [String],
}

/// A linear form plus a constant.
type Sum = (Vector, i64);

impl<'a> Parser<'a> {
    fn error(&self, problem: &str) -> Error {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count();
        let text = self.text.replace(char::is_control, " ");
        anyhow!("{problem} (column {})\n    {text}\n    {}^", column + 1, " ".repeat(column))
    }

    fn skip(&mut self, token: &str) {
        self.rest = self.rest[token.len()..].trim_start();
    }

    /// The characters at the start of the rest that all pass `test`.
    fn leading(&self, test: fn(char) -> bool) -> &'a str {
        &self.rest[..self.rest.find(|c| !test(c)).unwrap_or(self.rest.len())]
    }

    fn word(&self) -> &'a str {
        self.leading(|c| c.is_alphanumeric() || c == '_')
    }

    fn is_next(&self, token: &str) -> bool {
        let is_word = token.starts_with(char::is_alphabetic);
        if is_word { self.word() == token } else { self.rest.starts_with(token) }
    }

    /// Reads the first of these `spellings` that comes next, if one does.
    fn take(&mut self, spellings: &[&str]) -> bool {
        let token = spellings.iter().find(|token| self.is_next(token));
        token.inspect(|token| self.skip(token)).is_some()
    }

    fn atom(&mut self) -> Result<Atom> {
        let (form, constant) = self.sum()?;
        for (parity, residue) in [("even", 0), ("odd", 1)] {
            if self.take(&[parity]) {
                return Ok(Atom::congruent(form, 2, residue - constant));
            }
        }
        if self.take(&["mod"]) {
            return self.congruence((form, constant));
        }
        type Comparison = fn(Vector, i64) -> Atom;
        let comparisons: [(&[&str], Comparison); 6] = [
            (&["<=", "≤"], Atom::at_most),
            (&[">=", "≥"], Atom::at_least),
            (&["<"], |form, bound| Atom::at_most(form, bound - 1)),
            (&[">"], |form, bound| Atom::at_least(form, bound + 1)),
            (UNEQUAL, |form, value| Atom::equal(form, value).negated()),
            (EQUAL, Atom::equal),
        ];
        for (spellings, comparison) in comparisons {
            if self.take(spellings) {
                let (right_form, right_constant) = self.sum()?;
                return Ok(comparison(form - right_form, right_constant - constant));
            }
        }
        Err(self.error("expected a comparison, `mod`, `even` or `odd`"))
    }

    /// The rest of an atom, after `mod`.
    fn congruence(&mut self, (form, constant): Sum) -> Result<Atom> {
        let zero = self.error("expected a modulus of 1 or more");
        let modulus = self.number()?.filter(|&modulus| modulus > 0).ok_or(zero)?;
        let is_negated = self.take(UNEQUAL);
        if !is_negated && !self.take(EQUAL) {
            return Err(self.error("expected `=` or `!=`"));
        }
        let too_large = self.error(&format!("expected a remainder below {modulus}"));
        let residue = self.number()?.filter(|&residue| residue < modulus).ok_or(too_large)?;
        let atom = Atom::congruent(form, modulus, residue - constant);
        Ok(if is_negated { atom.negated() } else { atom })
    }

    fn sum(&mut self) -> Result<Sum> {
        let in_brackets = self.take(&["("]);
        let (mut form, mut constant) = (Vector::ZERO, 0);
        let mut sign = if self.take(MINUS) { -1 } else { 1 };
        for _ in 0..MAX_TERMS {
            let (term_form, term_constant) = self.term()?;
            (form, constant) = (form + term_form * sign, constant + term_constant * sign);
            if self.take(&["+"]) {
                sign = 1;
            } else if !self.is_next("->") && self.take(MINUS) {
                sign = -1;
            } else if in_brackets && !self.take(&[")"]) {
                return Err(self.error("expected `)`"));
            } else {
                return Ok((form, constant));
            }
        }
        Err(self.error(&format!("the limit is {MAX_TERMS} terms in a sum")))
    }

    fn term(&mut self) -> Result<Sum> {
        match self.number()? {
            Some(factor) if self.take(TIMES) => Ok((self.variable()? * factor, 0)),
            Some(constant) => Ok((Vector::ZERO, constant)),
            None => Ok((self.variable()?, 0)),
        }
    }

    /// The number that comes next, if one does.
    fn number(&mut self) -> Result<Option<i64>> {
        let digits = self.leading(|c| c.is_ascii_digit());
        if digits.is_empty() {
            return Ok(None);
        }
        let Some(number) = digits.parse().ok().filter(|&number| number <= MAX_NUMBER) else {
            return Err(self.error(&format!("the limit on a number is {MAX_NUMBER}")));
        };
        self.skip(digits);
        Ok(Some(number))
    }

    fn variable(&mut self) -> Result<Vector> {
        let mut symbols = vec!["n".to_string()];
        symbols.extend((1..=self.names.len()).map(|axis| format!("R{axis}")));
        let word = self.word();
        let by_name = || Some(self.names.iter().position(|name| name == word)? + 1);
        let Some(axis) = symbols.iter().position(|symbol| symbol == word).or_else(by_name) else {
            return Err(self.error(&format!("expected a number or one of {}", symbols.join(", "))));
        };
        self.skip(word);
        Ok(Vector::unit(axis))
    }
}

#[cfg(test)]
mod tests;
