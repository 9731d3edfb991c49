//! What format 3 stores of certificates, and of the invariants with products that they prove.

use serde::{Deserialize, Serialize};
use tsinv_model::internal::statement::{Certificate, Inference, Monomial, Polynomial, Summand};
use tsinv_model::internal::{
    Atom, Form, Formula, Limit, Linear, ProductFormula, ProductInvariant, Relation, Step, Vector,
};

use super::{Number, StoredFormula, all};

/// The guards, the polynomial and the proof.
#[derive(Serialize, Deserialize)]
pub struct StoredProduct(StoredFormula, StoredPolynomial, StoredCertificate);

#[derive(Serialize, Deserialize)]
pub struct StoredCertificate(Vec<StoredInference>);

/// A variant is stored by its place, so a new one goes last.
#[derive(Serialize, Deserialize)]
enum StoredInference {
    Empty,
    Cases(usize),
    Split(StoredPolynomial),
    /// The atoms, and the form of a step: `residue` if it has a modulus, and else `slack`.
    Narrow(Vec<StoredAtom>, StoredForm, Option<Number>),
    Sum(Vec<(i64, Vec<StoredPolynomial>)>),
    Lead([usize; 2]),
    Visits(StoredForm),
    Every(StoredAtom),
}

#[derive(Serialize, Deserialize)]
struct StoredForm(Vec<Number>);

/// A form, and an atom on n that has the relation, and so is held to the limits on numbers.
#[derive(Serialize, Deserialize)]
struct StoredAtom(StoredForm, Atom);

/// It is written as the variables and the coefficient of each term, and the constant.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Terms", into = "Terms")]
struct StoredPolynomial(Polynomial);

type Terms = (Vec<(Vec<u8>, i64)>, i64);

impl TryFrom<Terms> for StoredPolynomial {
    type Error = Limit;

    fn try_from((terms, constant): Terms) -> Result<Self, Limit> {
        let term = |(variables, coefficient): (Vec<u8>, i64)| {
            Ok((Monomial::of(variables.into_iter().map(usize::from))?, coefficient))
        };
        Polynomial::new(terms.into_iter().map(term).collect::<Result<_, _>>()?, constant).map(Self)
    }
}

impl From<StoredPolynomial> for Terms {
    fn from(StoredPolynomial(polynomial): StoredPolynomial) -> Self {
        let term = |&(monomial, coefficient): &(Monomial, i64)| {
            (monomial.variables().map(|variable| variable as u8).collect(), coefficient)
        };
        (polynomial.terms().iter().map(term).collect(), polynomial.constant())
    }
}

impl From<&Form> for StoredForm {
    fn from(form: &Form) -> Self {
        Self(form.coordinates().iter().map(|&coefficient| Number(coefficient)).collect())
    }
}

impl From<StoredForm> for Form {
    fn from(StoredForm(numbers): StoredForm) -> Self {
        Self::from_fn(numbers.len(), |axis| numbers[axis].0)
    }
}

impl From<&Inference> for StoredInference {
    fn from(inference: &Inference) -> Self {
        let stored = |polynomial: &Polynomial| StoredPolynomial(polynomial.clone());
        let atom = |(form, relation): (&Form, Relation)| {
            StoredAtom(form.into(), Atom::new(Vector::LENGTH, relation))
        };
        match inference {
            Inference::Empty => Self::Empty,
            Inference::Cases(choice) => Self::Cases(*choice),
            Inference::Lead(extremes) => Self::Lead(*extremes),
            Inference::Visits(form) => Self::Visits(form.into()),
            Inference::Every(bound) => Self::Every(atom(bound.parts())),
            Inference::Split(polynomial) => Self::Split(stored(polynomial)),
            Inference::Narrow(atoms, step) => {
                let atoms = atoms.iter().map(Atom::parts).map(atom).collect();
                match step {
                    Step::Slack(form) => Self::Narrow(atoms, form.into(), None),
                    Step::Residue(form, by) => Self::Narrow(atoms, form.into(), Some(Number(*by))),
                    _ => unreachable!("a certificate narrows by slack or by residue"),
                }
            }
            Inference::Sum(summands) => {
                let summand = |it: &Summand| (it.multiple, it.factors.iter().map(stored).collect());
                Self::Sum(summands.iter().map(summand).collect())
            }
        }
    }
}

impl From<StoredInference> for Inference {
    fn from(stored: StoredInference) -> Self {
        let atom = |StoredAtom(form, on_length)| Atom::new(form.into(), on_length.relation());
        let summand = |(multiple, factors): (i64, Vec<StoredPolynomial>)| Summand {
            multiple,
            factors: factors.into_iter().map(|factor| factor.0).collect(),
        };
        match stored {
            StoredInference::Empty => Self::Empty,
            StoredInference::Cases(choice) => Self::Cases(choice),
            StoredInference::Lead(extremes) => Self::Lead(extremes),
            StoredInference::Visits(form) => Self::Visits(form.into()),
            StoredInference::Every(bound) => Self::Every(atom(bound)),
            StoredInference::Split(polynomial) => Self::Split(polynomial.0),
            StoredInference::Narrow(atoms, form, modulus) => {
                let step = match modulus {
                    Some(Number(modulus)) => Step::Residue(form.into(), modulus),
                    None => Step::Slack(form.into()),
                };
                Self::Narrow(atoms.into_iter().map(atom).collect(), step)
            }
            StoredInference::Sum(summands) => {
                Self::Sum(summands.into_iter().map(summand).collect())
            }
        }
    }
}

impl From<&Certificate> for StoredCertificate {
    fn from(certificate: &Certificate) -> Self {
        Self(all(certificate))
    }
}

impl From<StoredCertificate> for Certificate {
    fn from(StoredCertificate(inferences): StoredCertificate) -> Self {
        all(inferences)
    }
}

impl From<&ProductInvariant> for StoredProduct {
    fn from(ProductInvariant { formula, certificate }: &ProductInvariant) -> Self {
        let guards = Formula::with_signs(formula.signs(), formula.guards().iter().copied());
        Self((&guards).into(), StoredPolynomial(formula.polynomial().clone()), certificate.into())
    }
}

impl From<StoredProduct> for ProductInvariant {
    fn from(StoredProduct(guards, polynomial, certificate): StoredProduct) -> Self {
        let formula = ProductFormula::new(&guards.into(), polynomial.0);
        Self { formula, certificate: certificate.into() }
    }
}
