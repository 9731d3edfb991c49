//! The stage `maximum`: the greatest result up(n) of one constraint, and the invariants that state it.
//!
//! Longest paths give up(n) for many lengths, and their rhythm proposes it for all. The invariants
//! prove that no series is above it; the witness families later prove that some series is on it.
//!
//! For `nb_peak` the values 0, 0, 1, 1, 2, 2, ... have period 2. That makes two pieces, the rays from
//! (1, 0) and from (2, 0) with the step (2, 1), and the one invariant `2*R1 <= n - 1` bounds both.

use tsinv_model::internal::{
    Atom, Budget, Exactness, Formula, Limit, LinearSet, Maximum, Origin, Query, Vector,
    WeightedAutomaton,
};

use crate::knowledge::Knowledge;
use crate::prove::proved_within;
use crate::rhythm::{Rhythm, Sequence, depth, least_by_length, settle};
use crate::settings::Settings;
use crate::solution::Solution;

const RESULT: Vector = Vector::unit(1);
/// The longest period for which a maximum with no closed form is stated class by class at once.
const FEW_CLASSES: usize = 4;
/// The most formulas, with those of the short lengths, that are proved at once.
const FEW_FORMULAS: usize = 12;

/// The formulas that a proposed maximum still needs before it is proved.
///
/// With a long period they are a page of residues. The stage `complete` often finds a short
/// invariant that implies them all, so they wait until it has run.
#[derive(Default)]
pub struct Unproved(Vec<Formula>);

/// Runs the stage on a job of one constraint.
pub fn add(knowledge: &mut Knowledge, settings: &Settings, found: &mut Solution) -> Unproved {
    let mut budget = settings.stage_budget();
    let Some((maximum, by_piece)) = propose(knowledge.automaton, &mut budget) else {
        found.note("maximum", budget.check());
        return Unproved::default();
    };
    show_closed_form(knowledge, &maximum, &mut budget);
    let classes = maximum.pieces.iter().filter(|piece| !piece.periods.is_empty()).count();
    found.description.maximum = Some(maximum);
    if classes > FEW_CLASSES || by_piece.len() > FEW_FORMULAS {
        return Unproved(by_piece);
    }
    Unproved(by_piece).prove(knowledge, settings, found);
    Unproved::default()
}

impl Unproved {
    /// Proves the formulas that `knowledge` does not imply. If one resists, none is kept, and no
    /// maximum is claimed.
    pub fn prove(self, knowledge: &mut Knowledge, settings: &Settings, found: &mut Solution) {
        let (known, mut budget) = (knowledge.own.len(), settings.stage_budget());
        if !self.0.into_iter().all(|formula| show(knowledge, formula, &mut budget)) {
            knowledge.own.truncate(known);
            found.description.maximum = None;
            found.note("maximum", budget.check());
        }
        if let Exactness::Inexact(example) = found.description.exactness
            && knowledge.excludes(example)
        {
            found.description.exactness = Exactness::Sound;
        }
    }
}

/// The maximum of an automaton with one result, if no series can be shown to be above it.
pub fn proved(automaton: &WeightedAutomaton) -> Option<Maximum> {
    let mut knowledge = Knowledge { automaton, results: 1, inherited: &[], own: Vec::new() };
    let (settings, mut found) = (Settings::default(), Solution::default());
    add(&mut knowledge, &settings, &mut found).prove(&mut knowledge, &settings, &mut found);
    found.description.maximum
}

/// The maximum of an automaton with one result as the lengths seen suggest it, and formulas that
/// together say `R <= up(n)` and exclude the lengths that have no series.
pub fn propose(
    automaton: &WeightedAutomaton,
    budget: &mut Budget,
) -> Option<(Maximum, Vec<Formula>)> {
    let greatest = |last| -> Result<Sequence<1>, Limit> {
        let negated = least_by_length(automaton, -RESULT, last, budget)?;
        Ok(negated.into_iter().map(|least| Some([-least?])).collect())
    };
    let (values, Rhythm { start, period }) = settle(depth(automaton), greatest)?;
    let point = |n: usize| Vector::new(&[n as i64, values[n].map_or(0, |[value]| value)]);
    let (mut pieces, mut formulas) = (Vec::new(), Vec::new());
    // Before the rhythm sets in, each stretch of lengths with one maximum shares a formula.
    let short: Vec<usize> = (1..start).collect();
    for stretch in short.chunk_by(|&a, &b| values[a] == values[b]) {
        let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
        let mut excluded = vec![
            Atom::at_least(Vector::LENGTH, first as i64),
            Atom::at_most(Vector::LENGTH, last as i64),
        ];
        if let Some([value]) = values[first] {
            excluded.push(Atom::at_least(RESULT, value + 1));
            pieces.extend(stretch.iter().map(|&n| LinearSet { base: point(n), periods: vec![] }));
        }
        formulas.push(Formula::new(excluded));
    }
    for (n, value) in (start..).zip(&values[start..start + period]) {
        let ray = LinearSet { base: point(n), periods: vec![point(n + period) - point(n)] };
        let mut excluded = ray.lengths();
        if value.is_some() {
            excluded.push(ray.above());
            pieces.push(ray);
        }
        formulas.push(Formula::new(excluded));
    }
    Some((Maximum { pieces }, formulas))
}

/// Proves the invariants that state the closed form of `maximum`, if it has one. They often imply
/// the formulas of all its pieces.
fn show_closed_form(knowledge: &mut Knowledge, maximum: &Maximum, budget: &mut Budget) {
    let Some((scale, slope, offset, divisor)) = maximum.closed_form() else { return };
    let bound = Atom::at_most(Vector::new(&[-scale * slope, divisor]), scale * offset);
    if !show(knowledge, Formula::implication(&[], bound), budget) {
        // The guard on the result stands for `max(0, ...)`.
        show(knowledge, Formula::implication(&[Atom::at_least(RESULT, 1)], bound), budget);
    }
    show(knowledge, Formula::implication(&[], Atom::congruent(RESULT, scale, 0)), budget);
}

/// Whether `formula` follows from `knowledge`, or can be proved and so joins it.
fn show(knowledge: &mut Knowledge, formula: Formula, budget: &mut Budget) -> bool {
    if Query::implies(1, knowledge.formulas(), &formula, budget) == Ok(true) {
        return true;
    }
    let invariant = proved_within(knowledge.automaton, formula, Origin::Maximum, budget);
    let is_proved = invariant.is_some();
    knowledge.own.extend(invariant);
    is_proved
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
