//! Which of two lists of invariants excludes more, decided exactly and for every length.
//!
//! One list excludes a point that the other admits exactly when one of its formulas does, so it is
//! enough to ask a query for each formula that the other list lacks.

use std::collections::BTreeSet;

use tsinv_model::internal::{Atom, Budget, Formula, Limit, ProductFormula, Query, Signs, Vector};

/// Where products are involved, a pair's points are tried up to this length.
const LONGEST_TRIED: i64 = 12;
/// Its results are tried up to this many times the length.
const RESULT_PER_VALUE: i64 = 4;

/// All that a database says of one job, with what that inherits.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// The invariants that a query can decide.
    pub formulas: Vec<Formula>,
    /// Those with products, which it cannot.
    pub products: Vec<ProductFormula>,
}

impl Known {
    /// A short point that it excludes and `other` admits, or `None` if there is none. If products
    /// leave that open, and no small point settles it, it fails with [`Limit::Length`].
    pub fn beyond(
        &self,
        other: &Self,
        results: usize,
        steps: u64,
    ) -> Result<Option<Vector>, Limit> {
        match excluded_only_by(results, &self.formulas, &other.formulas, steps)? {
            Some(point) if !other.excludes(point) => return Ok(Some(point)),
            None if self.products.iter().all(|own| other.products.contains(own)) => {
                return Ok(None);
            }
            _ => {}
        }
        let mut points = small_points(signs_of(&other.formulas)).take_while(|_| results == 2);
        let found = points.find(|&point| !other.excludes(point) && self.excludes(point));
        found.map(Some).ok_or(Limit::Length(LONGEST_TRIED as usize))
    }

    fn excludes(&self, point: Vector) -> bool {
        self.formulas.iter().any(|formula| formula.excludes(point))
            || self.products.iter().any(|product| product.excludes(point))
    }
}

/// The small points of a pair whose results have these `signs`, the shortest first.
fn small_points(signs: Signs) -> impl Iterator<Item = Vector> {
    let along = move |axis, n: i64| {
        let most = RESULT_PER_VALUE * n;
        (if signs.can_be_negative(axis) { -most } else { 0 })..=most
    };
    let of_length =
        move |n| along(1, n).flat_map(move |a| along(2, n).map(move |b| Vector::new(&[n, a, b])));
    (1..=LONGEST_TRIED).flat_map(of_length)
}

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
