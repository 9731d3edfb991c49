//! What a case says of n and the results alone, as atoms that an automaton can be narrowed by.
//!
//! A quotient by a number leaves linear facts, and goes by Fourier and Motzkin's elimination. For
//! x = `n div 2`, the facts R1 >= x + 1 and 2·x + 1 >= n give 2·R1 >= n + 1. An equation such as
//! n = 2·x + 1 also leaves a congruence: n is odd.

use tsinv_model::internal::statement::{Case, Polynomial};
use tsinv_model::internal::{Atom, Form, Limit, Linear, gcd};

/// The most facts that an elimination adds.
const MOST_COMBINED: usize = 32;
/// The largest sum of coefficients and the largest constant of an atom. Past them, the values of
/// its form along a path might not fit in 64 bits.
const MAX_NORM: i64 = 1 << 24;
pub const MAX_CONSTANT: i64 = 1 << 44;

/// Atoms that follow from the linear facts of `case`.
pub fn atoms_of(case: &Case) -> Result<Vec<Atom<Form>>, Limit> {
    let first_auxiliary = case.first_auxiliary();
    let mut facts = Vec::from_iter(case.facts().iter().filter(|it| it.degree() == 1).cloned());
    for (axis, value) in case.solved().iter().filter(|solved| solved.0 < first_auxiliary) {
        let excess = Polynomial::variable(*axis)?.plus(-1, value)?;
        facts.extend([excess.negative(), excess]);
    }
    let mut atoms = Vec::new();
    while let Some(last) = facts.iter().flat_map(Polynomial::variables).max()
        && last >= first_auxiliary
    {
        let equations = facts.iter().filter(|fact| facts.contains(&fact.negative()));
        atoms.extend(equations.filter_map(|equation| congruence(equation, first_auxiliary)));
        facts = without(last, facts)?;
    }
    atoms.extend(
        facts.iter().filter_map(|it| Some(Atom::at_least(small_form(it)?, -it.constant()))),
    );
    atoms.sort_unstable();
    atoms.dedup();
    Ok(atoms)
}

/// The form of `polynomial`, if it is linear and its numbers are small enough.
fn small_form(polynomial: &Polynomial) -> Option<Form> {
    let norm = polynomial.terms().iter().fold(0, |sum: i64, term| sum.saturating_add(term.1.abs()));
    let is_small = (1..=MAX_NORM).contains(&norm) && polynomial.constant().abs() <= MAX_CONSTANT;
    polynomial.form().filter(|_| is_small)
}

/// What is left of `equation = 0` modulo the coefficients of its auxiliary variables.
fn congruence(equation: &Polynomial, first_auxiliary: usize) -> Option<Atom<Form>> {
    let form = small_form(equation)?;
    let (results, auxiliaries) = form.coordinates().split_at_checked(first_auxiliary)?;
    let modulus = auxiliaries.iter().copied().fold(0, gcd);
    (modulus > 1).then(|| Atom::congruent(Form::from_slice(results), modulus, -equation.constant()))
}

/// The `facts` without `variable`, and the sums of two others in which it cancels.
fn without(variable: usize, facts: Vec<Polynomial>) -> Result<Vec<Polynomial>, Limit> {
    let on_side = |sign: i64| {
        let sized = facts.iter().map(move |fact| (fact, sign * fact.coefficient(variable)));
        sized.filter(|&(_, size)| size > 0)
    };
    let mut kept = Vec::from_iter(facts.iter().filter(|it| it.coefficient(variable) == 0).cloned());
    let pairs = on_side(1).flat_map(|lower| on_side(-1).map(move |upper| (lower, upper)));
    for ((lower, a), (upper, b)) in pairs.take(MOST_COMBINED) {
        kept.push(Polynomial::default().plus(b, lower)?.plus(a, upper)?.rounded());
    }
    Ok(kept)
}
