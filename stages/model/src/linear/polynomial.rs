//! Polynomials with integer coefficients over numbered variables. Their arithmetic is exact, or
//! fails with [`Limit::Overflow`].

use crate::limit::Limit;
use crate::linear::form::Form;
use crate::linear::{Linear, gcd};

/// The most factors in a monomial.
const MAX_DEGREE: usize = 7;
/// The most terms in a product, before like terms are collected.
const MAX_TERMS: usize = 10_000;
/// The largest size of a coefficient. It leaves room to negate one, or to add two.
const MAX_COEFFICIENT: u64 = 1 << 60;

/// A product of one or more variables. Lower degrees sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    degree: u16,
    /// The first `degree` are its variables, in increasing order. The rest are zero.
    factors: [u16; MAX_DEGREE],
}

/// A constant plus multiples of monomials. Equal polynomials are stored alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    /// In increasing order of the monomials, with no coefficient zero.
    terms: Vec<(Monomial, i64)>,
    constant: i64,
}

fn fitting(number: Option<i64>) -> Result<i64, Limit> {
    number.filter(|number| number.unsigned_abs() <= MAX_COEFFICIENT).ok_or(Limit::Overflow)
}

impl Monomial {
    /// The product of `variables`, of which there must be some.
    pub fn of(variables: impl IntoIterator<Item = usize>) -> Result<Self, Limit> {
        let (mut factors, mut degree) = ([0; MAX_DEGREE], 0);
        for variable in variables {
            let factor = factors.get_mut(usize::from(degree)).ok_or(Limit::Overflow)?;
            *factor = u16::try_from(variable).map_err(|_| Limit::Overflow)?;
            degree += 1;
        }
        factors[..usize::from(degree)].sort_unstable();
        if degree == 0 { Err(Limit::Overflow) } else { Ok(Self { degree, factors }) }
    }

    /// Its variables, each as often as it is a factor.
    pub fn variables(self) -> impl Iterator<Item = usize> + Clone {
        self.factors.into_iter().take(self.degree()).map(usize::from)
    }

    /// The number of its factors.
    pub fn degree(self) -> usize {
        self.degree.into()
    }
}

impl Polynomial {
    /// `constant` plus `terms`, which may come in any order and repeat a monomial.
    pub fn new(mut terms: Vec<(Monomial, i64)>, constant: i64) -> Result<Self, Limit> {
        terms.sort_unstable();
        let mut collected = Vec::with_capacity(terms.len());
        for alike in terms.chunk_by(|a, b| a.0 == b.0) {
            let sum = fitting(alike.iter().try_fold(0, |sum: i64, term| sum.checked_add(term.1)))?;
            collected.extend((sum != 0).then_some((alike[0].0, sum)));
        }
        Ok(Self { terms: collected, constant: fitting(Some(constant))? })
    }

    /// The polynomial that is always `constant`.
    pub fn number(constant: i64) -> Result<Self, Limit> {
        Self::new(Vec::new(), constant)
    }

    /// One variable.
    pub fn variable(variable: usize) -> Result<Self, Limit> {
        Self::new(vec![(Monomial::of([variable])?, 1)], 0)
    }

    /// `form + constant`.
    pub fn linear(form: &impl Linear, constant: i64) -> Result<Self, Limit> {
        let term = |axis| Ok((Monomial::of([axis])?, form.at(axis)));
        Self::new(form.support().map(term).collect::<Result<_, Limit>>()?, constant)
    }

    /// Its monomials with their coefficients, by increasing degree.
    pub fn terms(&self) -> &[(Monomial, i64)] {
        &self.terms
    }

    /// Its constant term.
    pub fn constant(&self) -> i64 {
        self.constant
    }

    /// The greatest degree of its monomials, or 0 if it is a constant.
    pub fn degree(&self) -> usize {
        self.terms.last().map_or(0, |(monomial, _)| monomial.degree())
    }

    /// Its variables, each as often as it is a factor of some term.
    pub fn variables(&self) -> impl Iterator<Item = usize> + Clone {
        self.terms.iter().flat_map(|(monomial, _)| monomial.variables())
    }

    /// The coefficient of `variable` by itself.
    pub fn coefficient(&self, variable: usize) -> i64 {
        let term = self.terms.iter().find(|(monomial, _)| monomial.variables().eq([variable]));
        term.map_or(0, |term| term.1)
    }

    /// What is left without the constant, if that is linear.
    pub fn form(&self) -> Option<Form> {
        let dimension = self.variables().max().map_or(0, |last| last + 1);
        (self.degree() <= 1).then(|| Form::from_fn(dimension, |axis| self.coefficient(axis)))
    }

    /// `self + factor·other`.
    pub fn plus(&self, factor: i64, other: &Self) -> Result<Self, Limit> {
        let mut terms = self.terms.clone();
        for &(monomial, coefficient) in &other.terms {
            terms.push((monomial, fitting(coefficient.checked_mul(factor))?));
        }
        Self::new(terms, self.constant + fitting(other.constant.checked_mul(factor))?)
    }

    /// `self + constant`.
    pub fn shifted(&self, constant: i64) -> Result<Self, Limit> {
        let constant = fitting(self.constant.checked_add(constant))?;
        Ok(Self { terms: self.terms.clone(), constant })
    }

    /// `self·other`.
    pub fn times(&self, other: &Self) -> Result<Self, Limit> {
        if self.terms.len() * other.terms.len() > MAX_TERMS {
            return Err(Limit::Overflow);
        }
        let scaled =
            |term: (Monomial, i64), by: i64| Ok((term.0, fitting(term.1.checked_mul(by))?));
        let mut terms = Vec::with_capacity((self.terms.len() + 1) * (other.terms.len() + 1));
        for &(monomial, coefficient) in &self.terms {
            terms.push(scaled((monomial, coefficient), other.constant)?);
            for &(further, by) in &other.terms {
                let both = Monomial::of(monomial.variables().chain(further.variables()))?;
                terms.push(scaled((both, coefficient), by)?);
            }
        }
        for &term in &other.terms {
            terms.push(scaled(term, self.constant)?);
        }
        Self::new(terms, fitting(self.constant.checked_mul(other.constant))?)
    }

    /// `-self`.
    pub fn negative(&self) -> Self {
        let terms = self.terms.iter().map(|&(monomial, coefficient)| (monomial, -coefficient));
        Self { terms: terms.collect(), constant: -self.constant }
    }

    /// `-self - 1`, which is at least zero at exactly the integer points at which `self` is not.
    pub fn opposite(&self) -> Self {
        Self { constant: -self.constant - 1, ..self.negative() }
    }

    /// The polynomial with coprime coefficients that is at least zero at the same integer points:
    /// 2·x - 3 becomes x - 2.
    pub fn rounded(mut self) -> Self {
        let content = self.terms.iter().fold(0, |content, term| gcd(content, term.1)).max(1);
        self.terms.iter_mut().for_each(|term| term.1 /= content);
        Self { constant: self.constant.div_euclid(content), ..self }
    }

    /// The polynomial with `value` in the place of `variable`.
    pub fn substituted(self, variable: usize, value: &Self) -> Result<Self, Limit> {
        if self.variables().all(|other| other != variable) {
            return Ok(self);
        }
        let mut sum = Self::number(self.constant)?;
        for (monomial, coefficient) in self.terms {
            let mut product = Self::number(1)?;
            for factor in monomial.variables() {
                let itself = Self::variable(factor)?;
                product = product.times(if factor == variable { value } else { &itself })?;
            }
            sum = sum.plus(coefficient, &product)?;
        }
        Ok(sum)
    }

    /// Its value at `point`, which has a value for each of its variables.
    pub fn at(&self, point: &[i64]) -> Result<i64, Limit> {
        let value = self.terms.iter().try_fold(self.constant, |sum, &(monomial, coefficient)| {
            let mut factors = monomial.variables().map(|variable| point[variable]);
            sum.checked_add(factors.try_fold(coefficient, i64::checked_mul)?)
        });
        value.ok_or(Limit::Overflow)
    }
}
