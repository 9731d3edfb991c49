//! Closing a case by a sum of products of its facts that is a negative number.
//!
//! Each monomial is taken for a variable of its own, which makes it a linear program: multiples of
//! the products in which every monomial cancels. From M·K - S >= 0, n - S - K >= 0, M >= 0 and
//! S - M·(n - S) - 1 >= 0, the first, the last and the product of the other two add up to -1.
//! HiGHS proposes the multiples, and integers confirm them.

use std::collections::BTreeMap;

use tsinv_model::internal::statement::{Monomial, Polynomial, Summand};
use tsinv_model::internal::{Budget, Limit};

use crate::lp::{Options, Program, Variable, roundings};

/// The most products in one program.
const MOST_PRODUCTS: usize = 12_000;
/// The steps that a program costs to start, and for each product and monomial.
const PROGRAM_STEPS: usize = 100_000;
const ENTRY_STEPS: usize = 8;

/// A product of facts, and their places.
struct Product {
    value: Polynomial,
    factors: Vec<usize>,
}

/// Products of `facts`, each of at most this `degree`, whose sum is negative.
pub fn negative_sum(
    facts: &[Polynomial],
    degree: usize,
    seconds: Option<f64>,
    budget: &mut Budget,
) -> Result<Option<Vec<Summand>>, Limit> {
    let products = products(facts, degree);
    let mut program = Program::default();
    let multiples: Vec<Variable> = products.iter().map(|_| program.real(1.0, 0.0..)).collect();
    let mut rows: BTreeMap<Monomial, Vec<(Variable, f64)>> = BTreeMap::new();
    for (product, &multiple) in products.iter().zip(&multiples) {
        for &(monomial, coefficient) in product.value.terms() {
            rows.entry(monomial).or_default().push((multiple, coefficient as f64));
        }
    }
    budget.spend(PROGRAM_STEPS + products.len() * rows.len() * ENTRY_STEPS)?;
    for row in rows.into_values() {
        program.require(0.0..=0.0, row);
    }
    let constants = products.iter().map(|product| product.value.constant() as f64);
    program.require(..=-1.0, multiples.iter().copied().zip(constants).filter(|it| it.1 != 0.0));
    let options = Options { seconds, repeated: true, ..Options::default() };
    let Some(point) = program.minimise(&options).solve().point() else { return Ok(None) };

    let proposed: Vec<f64> = multiples.iter().map(|&multiple| point[multiple]).collect();
    Ok(roundings(&proposed).find_map(|rounding| confirmed(facts, &products, &rounding.integers)))
}

/// The facts, the products of two, of three and so on, as far as `degree` and their number allow.
fn products(facts: &[Polynomial], degree: usize) -> Vec<Product> {
    let alone =
        |(place, fact): (usize, &Polynomial)| Product { value: fact.clone(), factors: vec![place] };
    let mut products: Vec<Product> = facts.iter().enumerate().map(alone).collect();
    let mut next = 0;
    while next < products.len() && products.len() < MOST_PRODUCTS {
        for (place, fact) in facts.iter().enumerate().take(products[next].factors[0] + 1) {
            let Product { value, factors } = &products[next];
            if value.degree() + fact.degree() <= degree
                && let Ok(value) = value.times(fact)
            {
                products.push(Product { value, factors: [&[place], &factors[..]].concat() });
            }
        }
        next += 1;
    }
    products
}

/// These `multiples` of the `products`, if they do add up to a negative number.
fn confirmed(
    facts: &[Polynomial],
    products: &[Product],
    multiples: &[i64],
) -> Option<Vec<Summand>> {
    let (mut sum, mut summands) = (Polynomial::default(), Vec::new());
    for (product, &multiple) in products.iter().zip(multiples).filter(|term| *term.1 > 0) {
        sum = sum.plus(multiple, &product.value).ok()?;
        let factors = product.factors.iter().map(|&place| facts[place].clone()).collect();
        summands.push(Summand { multiple, factors });
    }
    (sum.degree() == 0 && sum.constant() < 0).then_some(summands)
}
