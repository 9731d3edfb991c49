//! The rules `maximum` and `facet`. Both claim that some rays of points are feasible, which the
//! families show, and that nothing lies beyond them, which the invariants show.

use std::ops::Sub;

use tsinv_model::internal::{
    Atom, Facet, Formula, Invariant, LengthCondition, LinearSet, Maximum, Query, Vector,
    second_point_query,
};

use crate::Reason;
use crate::covering::Evidence;

/// The rule `maximum`: each piece is feasible, no admitted point of its lengths is above it, and no
/// other length has an admitted point.
pub fn maximum(evidence: &Evidence, maximum: &Maximum) -> Result<(), Reason> {
    if evidence.results != 1 {
        return Err(Reason::Malformed("only a single constraint has a maximum"));
    }
    let mut lengths = Vec::new();
    for piece in &maximum.pieces {
        evidence.feasible(piece)?;
        let above = evidence.admitted().require(&piece.lengths()).require(&[piece.above()]);
        evidence.meter.no_point(&above, Reason::AboveMaximum)?;
        lengths.push(piece.lengths());
    }
    evidence.meter.no_point(&evidence.admitted().forbid(&lengths), Reason::AboveMaximum)
}

/// The rule `facet`.
pub fn facet(
    evidence: &Evidence,
    Invariant { formula, facet, .. }: &Invariant,
) -> Result<(), Reason> {
    match facet {
        Facet::NotApplicable | Facet::NotProved => Ok(()),
        _ if evidence.results != 2 => Err(Reason::Malformed("only a pair has facets")),
        Facet::Never { first } => no_two_points(evidence, formula, *first, &[]),
        Facet::Proved { condition, only_then, points } => {
            two_points(evidence, formula, condition, points)?;
            if *only_then {
                no_two_points(evidence, formula, condition.first, &condition.classes())
            } else {
                Ok(())
            }
        }
    }
}

const NO_LINE: Reason = Reason::Malformed("the invariant is not an inequality on the results");

/// Each length that meets `condition` has two distinct feasible points that lie on the line of
/// `formula` and meet its guards.
fn two_points(
    evidence: &Evidence,
    formula: &Formula,
    condition: &LengthCondition,
    points: &[[LinearSet; 2]],
) -> Result<(), Reason> {
    if condition.residues.iter().any(|&residue| residue >= condition.modulus)
        || !condition.holds(condition.first)
    {
        return Err(Reason::Malformed("its condition is not in normal form"));
    }
    let on_line = [[formula.guards(), &[formula.line().ok_or(NO_LINE)?]].concat()];
    let mut served = Vec::new();
    for [low, high] in points {
        for ray in [low, high] {
            let off_the_line = evidence.points().require(&evidence.feasible(ray)?).forbid(&on_line);
            evidence.meter.no_point(&off_the_line, Reason::OffTheLine)?;
        }
        if low.lengths() != high.lengths() || !never_meet(low, high) {
            return Err(Reason::NoTwoPoints(low.base[0]));
        }
        served.push(low.lengths());
    }
    for class in condition.classes() {
        let unserved = Query::new(0).require(&class).forbid(&served);
        evidence.meter.no_point(&unserved, |point| Reason::NoTwoPoints(point[0]))?;
    }
    Ok(())
}

/// Whether two rays through the same lengths start apart, and their difference does not shrink.
fn never_meet(low: &LinearSet, high: &LinearSet) -> bool {
    let apart = high.base.sub(low.base);
    let drifts_outwards = |(&high, &low): (&Vector, &Vector)| {
        high.sub(low).checked_dot(apart).is_some_and(|drift| drift >= 0)
    };
    apart != Vector::ZERO && high.periods.iter().zip(&low.periods).all(drifts_outwards)
}

/// From length `first` on, outside the classes of lengths `except`, the invariants admit no two
/// points on the line of `formula` that meet its guards.
fn no_two_points(
    evidence: &Evidence,
    formula: &Formula,
    first: u32,
    except: &[Vec<Atom>],
) -> Result<(), Reason> {
    let natural = |formula: &Formula| match evidence.domain.is_natural() {
        true => formula.clone(),
        false => evidence.domain.to_natural().formula(formula),
    };
    let known: Vec<Formula> = evidence.known.iter().copied().map(natural).collect();
    let (required, forbidden) = second_point_query(&natural(formula), &known).ok_or(NO_LINE)?;
    let query =
        Query::new(3).require(&required).require(&[Atom::at_least(Vector::LENGTH, first.into())]);
    evidence
        .meter
        .no_point(&query.forbid(except).forbid(&forbidden), |point| Reason::TwoPoints(point[0]))
}
