//! δ-gap automata, which accept the signatures with `R = up(n) - δ`.
//!
//! The gap of a series follows from its loss and from whether it has a match. For `nb_peak`, a
//! series with R peaks needs 2·R + 1 values, and each two more would allow one more peak. So the gap
//! is δ exactly when the loss is 2·δ or 2·δ + 1. No larger loss matters, so the registers of the loss
//! automaton can stop there, and it becomes a finite automaton.
//!
//! A constraint with no loss automaton, such as one under values or rules, takes another way. Along
//! each piece of its maximum the gap is the slack of a proved inequality, which can be capped too.

use tsinv_model::internal::{
    Atom, Budget, Constraint, Dfa, Domain, Formula, Limit, Maximum, StateId, Vector,
    WeightedAutomaton,
};

use super::NoAutomaton;
use super::loss::Loss;
use crate::conditional::restrict;
use crate::maximum;
use crate::prove::{PROOF_STEPS, Verdict, prove};

/// The minimal automaton for the signatures on which `constraint` is `gap` below its maximum.
pub fn gap_automaton(constraint: &Constraint, gap: u32) -> Result<Dfa, NoAutomaton> {
    if !constraint.is_exact() {
        return Err(NoAutomaton::Guessed);
    }
    // A gap is the same for the result less its baseline.
    let automaton = Domain::of(&[constraint]).to_natural().automaton(constraint.automaton());
    let maximum = maximum::proved(&automaton).ok_or(NoAutomaton::IrregularMaximum)?;
    if let Some(automaton) = by_loss(constraint, &maximum, gap.into()) {
        return Ok(automaton);
    }
    tracing::debug!("the gap automaton of {} is built by capped slack", constraint.name());
    Ok(by_slack(&automaton, &maximum, gap.into())?.words(constraint.alphabet().names().len())?)
}

/// The paper's construction. `None` if there is no loss automaton, if the loss does not determine
/// the gap, or if the gap is so large that the registers take too many values.
pub fn by_loss(constraint: &Constraint, maximum: &Maximum, gap: i64) -> Option<Dfa> {
    let loss = Loss::of(constraint, maximum).ok()?;
    let (scale, slope, offset, divisor) = maximum.closed_form()?;
    let closed_form = |n: i64| scale * (slope * n + offset).div_euclid(divisor);

    // A series with a match has up(n) - R = closed_form(n - letters(R)), on two conditions.
    let regular_from = maximum.pieces.last()?.base[0];
    let is_closed_or_zero = |n: i64| maximum.at(n).is_none_or(|up| up == 0 || up == closed_form(n));
    if !(1..regular_from).all(is_closed_or_zero) || !divides_all_results(scale, constraint) {
        return None;
    }
    let gap_is_passed_from = (divisor * (gap / scale + 1) - offset) / slope + 1;
    let has_the_gap = |has_match: bool, spare: i64| match has_match {
        true => closed_form(spare) == gap,
        false => maximum.at(spare) == Some(gap),
    };
    loss.capped(gap_is_passed_from.max(regular_from), has_the_gap).ok()
}

fn divides_all_results(divisor: i64, constraint: &Constraint) -> bool {
    let multiple = Atom::congruent(Vector::unit(1), divisor, 0);
    let formula = Formula::implication(&[], multiple);
    let verdict = prove(constraint.automaton(), &formula, &mut Budget::new(PROOF_STEPS));
    matches!(verdict, Verdict::Proved(_))
}

/// The union, over the pieces of the maximum, of the conditional automata of their slack.
pub fn by_slack(
    automaton: &WeightedAutomaton,
    maximum: &Maximum,
    gap: i64,
) -> Result<WeightedAutomaton, NoAutomaton> {
    let mut budget = Budget::for_automaton();
    let mut conditionals = Vec::new();
    for piece in &maximum.pieces {
        let step = piece.periods.first().copied().unwrap_or(Vector::LENGTH);
        let slack = Vector::new(&[step[1], -step[0]]);
        let mut atoms = piece.lengths();
        atoms.push(Atom::equal(slack, slack.dot(piece.base) + step[0] * gap));
        let conditional = restrict(automaton, &atoms, &mut budget);
        conditionals.push(conditional.map_err(|stuck| stuck.or(NoAutomaton::IrregularMaximum))?.0);
    }
    Ok(union(&conditionals)?)
}

/// The automaton that accepts what any of `automata` does.
fn union(automata: &[WeightedAutomaton]) -> Result<WeightedAutomaton, Limit> {
    let mut initial = Vec::new();
    for (index, automaton) in automata.iter().enumerate() {
        initial.extend(automaton.initial().iter().map(|&(state, weight)| ((index, state), weight)));
    }
    WeightedAutomaton::build(initial, |(index, state): (usize, StateId), arcs| {
        let leaving = automata[index].leaving(state).iter();
        arcs.extend(leaving.map(|arc| (arc.letter, (index, arc.to), arc.weight)));
        Ok(automata[index].accepting(state))
    })
}
