//! Invariants that multiply results, such as `R1*R2 + R1 <= n - 1`.

use std::fmt;

use crate::error::DefinitionError;
use crate::linear::polynomial::{Monomial, Polynomial};
use crate::linear::vector::Vector;
use crate::logic::atom::Atom;
use crate::logic::formula::Formula;
use crate::logic::notation::Notation;
use crate::logic::signs::Signs;
use crate::proof::certificate::Certificate;
use crate::statement::condition::Condition;
use crate::statement::expression::Statement;

/// A proved formula with products.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProductInvariant {
    /// What it says.
    pub formula: ProductFormula,
    /// Why it holds for every length.
    pub certificate: Certificate,
}

/// Wherever some guards hold, a polynomial in n and the results is at least zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProductFormula {
    /// Its atoms are the guards, so it "excludes" the points at which they hold.
    guards: Formula,
    polynomial: Polynomial,
}

impl ProductFormula {
    /// The formula that says `polynomial >= 0` wherever the atoms of `guards` hold.
    pub fn new(guards: &Formula, polynomial: Polynomial) -> Self {
        Self { guards: guards.clone(), polynomial: polynomial.rounded() }
    }

    /// Its guards, of which there may be none.
    pub fn guards(&self) -> &[Atom] {
        let atoms = self.guards.atoms();
        if atoms == [Atom::TRUE] { &[] } else { atoms }
    }

    /// Which results in its guards can be negative.
    pub fn signs(&self) -> Signs {
        self.guards.signs()
    }

    /// What is at least zero under the guards.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// Whether it says that no series reaches `point`. If its value overflows, it does not.
    pub fn excludes(&self, point: Vector) -> bool {
        self.guards.excludes(point) && self.polynomial.at(&point.0).is_ok_and(|value| value < 0)
    }

    /// The same invariant with its results moved, as by [`Vector::embed`].
    pub fn embed(&self, places: &[usize]) -> Self {
        let moved = |axis: usize| axis.checked_sub(1).map_or(0, |result| places[result] + 1);
        let term = |&(monomial, coefficient): &(Monomial, i64)| {
            Ok((Monomial::of(monomial.variables().map(moved))?, coefficient))
        };
        let terms = self.polynomial.terms().iter().map(term).collect::<Result<_, _>>();
        let polynomial = terms.and_then(|terms| Polynomial::new(terms, self.polynomial.constant()));
        let polynomial = polynomial.expect("moving results changes no number");
        Self { guards: self.guards.embed(places), polynomial }
    }

    /// An identifier that depends only on the names of the constraints and on what it says.
    pub fn id<S: AsRef<str>>(&self, constraints: &[S]) -> String {
        let mut digest = blake3::Hasher::new();
        digest.update(self.guards.id(constraints).as_bytes());
        for (monomial, coefficient) in self.polynomial.terms() {
            let variables = monomial.variables().map(|axis| axis as i64);
            for number in [monomial.degree() as i64, *coefficient].into_iter().chain(variables) {
                digest.update(&number.to_le_bytes());
            }
        }
        digest.update(&self.polynomial.constant().to_le_bytes());
        digest.finalize().to_hex()[..16].to_string()
    }
}

impl Notation {
    /// The text of an invariant with products.
    #[doc(hidden)]
    pub fn product(&self, formula: &ProductFormula) -> String {
        let signed = self.clone().with_signs(formula.signs());
        let guards: Vec<String> =
            formula.guards().iter().map(|&guard| signed.atom(guard)).collect();
        let conclusion = self.condition(&Condition::Fact(formula.polynomial.clone()));
        if guards.is_empty() {
            return conclusion;
        }
        guards.join(self.symbols().and) + self.symbols().implies + &conclusion
    }
}

impl fmt::Display for ProductFormula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Notation::minizinc().product(self))
    }
}

impl Statement {
    /// What `formula` says as it is printed, in MiniZinc over n and this many `results`. A certificate is of
    /// this, so it confirms the very text.
    pub fn written(formula: &impl fmt::Display, results: usize) -> Result<Self, DefinitionError> {
        let notation = Notation::minizinc();
        Self::parse(&formula.to_string(), |name| {
            let mut axes = 1..=results;
            axes.find(|&axis| notation.name(axis) == name).ok_or_else(|| "it is no result".into())
        })
    }
}
