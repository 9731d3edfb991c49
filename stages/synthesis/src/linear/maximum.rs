//! The maximum up(n) of one constraint, and the invariants that state it.
//!
//! Longest paths give up(n) for many lengths, and their rhythm proposes it for all. The invariants
//! prove that no series is above it; the witness families later prove that some series is on it.

use tsinv_model::{
    Atom, Formula, Invariant, LinearSet, Maximum, Origin, Vector, WeightedAutomaton,
};

use crate::prove::proved;
use crate::shared::extremes::{Rhythm, least_by_length, settle};

const RESULT: Vector = Vector::unit(1);

/// The maximum of an automaton with one result as the lengths seen suggest it, and formulas that
/// together say `R <= up(n)`, one for each piece.
pub fn propose(automaton: &WeightedAutomaton) -> Option<(Maximum, Vec<Formula>)> {
    let greatest =
        |last| least_by_length(automaton, -RESULT, last).into_iter().map(|v| Some([-v?])).collect();
    let (values, Rhythm { start, period }) = settle(greatest)?;
    let point = |n: usize| values[n].map(|[value]| Vector::new(&[n as i64, value]));
    let (mut pieces, mut formulas) = (Vec::new(), Vec::new());
    for n in 1..start + period {
        let length = |n: usize| Vector::LENGTH * n as i64;
        let base = point(n).unwrap_or(length(n));
        let step = point(n + period).map_or(length(period), |next| next - base);
        let piece = LinearSet { base, periods: (n >= start).then_some(step).into_iter().collect() };
        let above = point(n).map(|_| piece.above());
        formulas.push(Formula::new(piece.lengths().into_iter().chain(above)));
        pieces.extend(point(n).map(|_| piece));
    }
    Some((Maximum { pieces }, formulas))
}

/// The maximum, with proved invariants that imply `R <= up(n)`. Those that state its closed form
/// come first, and often imply the rest.
pub fn derive(automaton: &WeightedAutomaton) -> Option<(Maximum, Vec<Invariant>)> {
    let (maximum, by_piece) = propose(automaton)?;
    let prove = |formula| proved(automaton, formula, Origin::Maximum);
    let mut invariants = Vec::new();
    if let Some((scale, slope, offset, divisor)) = maximum.closed_form() {
        let bound = Atom::at_most(Vector::new(&[-scale * slope, divisor]), scale * offset);
        // The guard on the result stands for `max(0, ...)`.
        let guards = [&[][..], &[Atom::at_least(RESULT, 1)]];
        invariants
            .extend(guards.iter().find_map(|guards| prove(Formula::implication(guards, bound))));
        if scale > 1 {
            invariants.extend(prove(Formula::implication(&[], Atom::congruent(RESULT, scale, 0))));
        }
    }
    for formula in by_piece {
        invariants.push(prove(formula)?);
    }
    Some((maximum, invariants))
}

/// The atoms that say `R = up(n) - gap` of result `axis` for all long series, if up(n) has a
/// closed form.
pub fn gap_atoms(maximum: &Maximum, axis: usize, gap: i64) -> Option<Vec<Atom>> {
    let (scale, slope, offset, divisor) = maximum.closed_form()?;
    // R + gap = scale·q, where 0 <= slope·n + offset - divisor·q < divisor.
    let form = Vector::LENGTH * (scale * slope) - Vector::unit(axis) * divisor;
    let least = divisor * gap - scale * offset;
    Some(vec![
        Atom::at_least(form, least),
        Atom::at_most(form, least + scale * (divisor - 1)),
        Atom::congruent(Vector::unit(axis), scale, -gap),
    ])
}
