//! Polynomials and conditions as text.

use super::condition::{Auxiliary, Condition};
use super::expression::Rounding;
use crate::linear::Linear;
use crate::linear::form::Form;
use crate::linear::polynomial::Polynomial;
use crate::logic::notation::Notation;

impl Notation {
    /// The text of `polynomial`, with the positive terms first.
    #[doc(hidden)]
    pub fn polynomial(&self, polynomial: &Polynomial) -> String {
        let (monomials, form) = self.over_monomials(polynomial);
        monomials.sum(form, polynomial.constant())
    }

    /// The same as an operand, in brackets if it needs them.
    #[doc(hidden)]
    pub fn factor(&self, polynomial: &Polynomial) -> String {
        let text = self.polynomial(polynomial);
        let is_plain = match polynomial.terms() {
            [] => polynomial.constant() >= 0,
            [(monomial, 1)] => monomial.degree() == 1 && polynomial.constant() == 0,
            _ => false,
        };
        if is_plain { text } else { format!("({text})") }
    }

    /// The text of `condition`. Two facts that make an equation are written as one.
    #[doc(hidden)]
    pub fn condition(&self, condition: &Condition) -> String {
        let symbols = self.symbols();
        let bracketed = |part: &Condition| match self.condition(part) {
            text if text.contains(symbols.and) || text.contains(symbols.or) => format!("({text})"),
            text => text,
        };
        let (parts, joint) = match condition {
            Condition::Fact(fact) => {
                return self.comparison(fact, symbols.at_least, symbols.at_most);
            }
            Condition::All(parts) if parts.is_empty() => return "true".into(),
            Condition::Any(parts) if parts.is_empty() => return "false".into(),
            Condition::All(parts) => (parts, symbols.and),
            Condition::Any(parts) => (parts, symbols.or),
        };
        let (mut texts, mut rest) = (Vec::new(), &parts[..]);
        while let [first, others @ ..] = rest {
            rest = others;
            if let (Condition::Fact(a), [Condition::Fact(b), after @ ..]) = (first, others)
                && joint == symbols.and
                && *a == b.negative()
            {
                texts.push(self.comparison(a, symbols.equal, symbols.equal));
                rest = after;
            } else {
                texts.push(bracketed(first));
            }
        }
        texts.join(joint)
    }

    /// The text of what an auxiliary variable stands for.
    #[doc(hidden)]
    pub fn auxiliary(&self, auxiliary: &Auxiliary) -> String {
        match auxiliary {
            Auxiliary::If(condition, first, second) => {
                let [first, second] = [first, second].map(|it| self.polynomial(it));
                format!("if {} then {first} else {second} endif", self.condition(condition))
            }
            Auxiliary::Quotient(Rounding::TowardsZero, a, b) => {
                format!("{} div {}", self.factor(a), self.factor(b))
            }
            Auxiliary::Quotient(Rounding::Down, a, b) => {
                format!("⌊{}/{}⌋", self.factor(a), self.factor(b))
            }
        }
    }

    /// `polynomial` compared with zero, with its last term on the left and no negative coefficient.
    /// It is `symbol` that compares them, or `turned` if the sides have to change places.
    fn comparison(&self, polynomial: &Polynomial, symbol: &str, turned: &str) -> String {
        if polynomial.terms().last().is_some_and(|term| term.1 < 0) {
            return self.comparison(&polynomial.negative(), turned, symbol);
        }
        let (monomials, form) = self.over_monomials(polynomial);
        let left = monomials.sum(form.map(|x| x.max(0)), 0);
        let right = monomials.sum(form.map(|x| (-x).max(0)), -polynomial.constant());
        format!("{left} {symbol} {right}")
    }

    /// The notation whose variables are the monomials of `polynomial`, and its form over those.
    fn over_monomials(&self, polynomial: &Polynomial) -> (Self, Form) {
        let terms = polynomial.terms();
        let names = terms.iter().map(|(monomial, _)| {
            Vec::from_iter(monomial.variables().map(|it| self.name(it))).join(self.symbols().times)
        });
        let form = Form::from_fn(terms.len(), |place| terms[place].1);
        (Self::new(*self.symbols()).with_names(names), form)
    }
}
