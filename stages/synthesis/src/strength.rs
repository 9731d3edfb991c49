//! Which of two lists of invariants excludes more, decided exactly and for every length.
//!
//! One list excludes a point that the other admits exactly when one of its formulas does, so it is
//! enough to ask a query for each formula that the other list lacks.

use std::collections::BTreeSet;

use tsinv_model::internal::{Atom, Budget, Formula, Limit, Query, Signs, Vector};

/// A short point that `these` exclude and `others` admit, or `None` if there is none.
pub fn excluded_only_by(
    results: usize,
    these: &[Formula],
    others: &[Formula],
    steps: u64,
) -> Result<Option<Vector>, Limit> {
    let (mut best, mut budget): (Option<Vector>, _) = (None, Budget::new(steps));
    let signs = signs_of(these).or(signs_of(others));
    let [these, others] = [these, others].map(|list| with_natural_results(list, results, signs));
    let shared: BTreeSet<&Formula> = others.iter().collect();
    for formula in these.iter().filter(|formula| !shared.contains(formula)) {
        let shorter = best.map(|point| Atom::at_most(Vector::LENGTH, point[0] - 1));
        let query = Query::with_signs(results, signs)
            .require(formula.atoms())
            .require(shorter.as_slice())
            .forbid(&others);
        match budget.spend(others.len()).and_then(|()| query.shortest_point(&mut budget)) {
            Ok(point) => best = point.or(best),
            Err(limit) if best.is_none() => return Err(limit),
            Err(_) => break,
        }
    }
    Ok(best)
}

fn signs_of(formulas: &[Formula]) -> Signs {
    formulas.iter().fold(Signs::NATURAL, |signs, formula| signs.or(formula.signs()))
}

/// `formulas`, and what they take for granted: that a result is natural unless one of them says
/// that it can be negative. It is spelled out where `signs` would lose it.
fn with_natural_results(formulas: &[Formula], results: usize, signs: Signs) -> Vec<Formula> {
    let own = signs_of(formulas);
    let lost =
        (1..=results).filter(|&axis| signs.can_be_negative(axis) && !own.can_be_negative(axis));
    let natural =
        lost.map(|axis| Formula::with_signs(signs, [Atom::at_most(Vector::unit(axis), -1)]));
    formulas.iter().cloned().chain(natural).collect()
}
