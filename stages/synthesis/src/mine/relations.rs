//! The paper's atomic relations, from which functions are put together.
//!
//! Its relation `n >= c` is not among them: the prover adds it to a function that only finitely
//! many series satisfy.

use tsinv_model::internal::{Atom, Maximum, Vector};

use crate::maximum::gap_atoms;
use crate::settings::Mining;

/// The relations on n and on results with these `maxima`. Each is one atom, but for
/// `R = up(n) - δ`, which takes up to three.
pub fn relations(maxima: &[Option<&Maximum>], bounds: &Mining) -> Vec<Vec<Atom>> {
    let results = || (1..=maxima.len()).map(Vector::unit);
    let mut atoms = congruences(Vector::LENGTH, bounds);
    for result in results() {
        atoms.extend(congruences(result, bounds));
        atoms.extend(comparisons(result, bounds));
        for other in results().filter(|&other| other != result) {
            atoms.extend(equations(result, other, bounds));
        }
    }
    atoms.sort_unstable();
    atoms.dedup();
    let mut relations: Vec<Vec<Atom>> = atoms.into_iter().map(|atom| vec![atom]).collect();
    for (axis, maximum) in (1..).zip(maxima) {
        let Some(maximum) = maximum else { continue };
        relations.extend((0..=bounds.gap).filter_map(|gap| gap_atoms(maximum, axis, gap.into())));
    }
    relations
}

/// `variable mod c = d`.
fn congruences(variable: Vector, bounds: &Mining) -> Vec<Atom> {
    let mut atoms = Vec::new();
    for modulus in 2..=i64::from(bounds.modulus) {
        atoms.extend((0..modulus).map(|residue| Atom::congruent(variable, modulus, residue)));
    }
    atoms
}

/// `result = c`, `result >= c` and `result <= c`.
fn comparisons(result: Vector, bounds: &Mining) -> Vec<Atom> {
    let mut atoms = vec![Atom::equal(result, 0)];
    for c in 1..=i64::from(bounds.constant) {
        atoms.extend([Atom::equal(result, c), Atom::at_least(result, c), Atom::at_most(result, c)]);
    }
    atoms
}

/// `result = c·other + d`.
fn equations(result: Vector, other: Vector, bounds: &Mining) -> Vec<Atom> {
    let mut atoms = Vec::new();
    for c in 1..=i64::from(bounds.coefficient) {
        atoms.extend((0..=bounds.gap).map(|d| Atom::equal(result - other * c, d.into())));
    }
    atoms
}
