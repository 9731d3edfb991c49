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
    Atom, Budget, Constraint, Dfa, Formula, Limit, Maximum, StateId, Vector, WeightedAutomaton,
};

use super::NoAutomaton;
use super::loss::Loss;
use crate::conditional::restrict;
use crate::maximum;
use crate::prove::{PROOF_STEPS, Verdict, prove};

/// The minimal automaton for the signatures on which `constraint` is `gap` below its maximum.
pub fn gap_automaton(constraint: &Constraint, gap: u32) -> Result<Dfa, NoAutomaton> {
    let maximum = maximum::proved(constraint.automaton()).ok_or(NoAutomaton::IrregularMaximum)?;
    if let Some(automaton) = by_loss(constraint, &maximum, gap.into()) {
        return Ok(automaton);
    }
    tracing::debug!("the gap automaton of {} is built by capped slack", constraint.name());
    by_slack(constraint, &maximum, gap.into())
}

/// The paper's construction. `None` if there is no loss automaton, if the loss does not determine
/// the gap, or if the gap is so large that the registers take too many values.
fn by_loss(constraint: &Constraint, maximum: &Maximum, gap: i64) -> Option<Dfa> {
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
fn by_slack(constraint: &Constraint, maximum: &Maximum, gap: i64) -> Result<Dfa, NoAutomaton> {
    let mut budget = Budget::for_automaton();
    let mut conditionals = Vec::new();
    for piece in &maximum.pieces {
        let step = piece.periods.first().copied().unwrap_or(Vector::LENGTH);
        let slack = Vector::new(&[step[1], -step[0]]);
        let mut atoms = piece.lengths();
        atoms.push(Atom::equal(slack, slack.dot(piece.base) + step[0] * gap));
        let conditional = restrict(constraint.automaton(), &atoms, &mut budget);
        conditionals.push(conditional.map_err(|stuck| stuck.or(NoAutomaton::IrregularMaximum))?.0);
    }
    Ok(union(&conditionals)?.words(constraint.signature().alphabet.len())?)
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

#[cfg(test)]
mod tests {
    use tsinv_model::internal::Pattern;
    use tsinv_model::{Definition, Feature};

    use super::*;

    #[test]
    fn the_loss_and_the_slack_give_the_same_automaton() {
        for (regex, before, after) in [
            ("<(<|=)*(>|=)*>", 1, 1),
            ("(<>)+<(>|ε)|(><)+>(<|ε)", 1, 1),
            ("(>(>|=)*)*>", 0, 0),
            (">><>>", 2, 1),
            (">=+>", 1, 1),
            ("=", 0, 0),
        ] {
            for feature in [Feature::Count, Feature::Width] {
                let pattern = Pattern { regex: regex.into(), before, after };
                let constraint =
                    Constraint::new("c", Definition::Pattern(feature, pattern)).unwrap();
                let maximum = maximum::proved(constraint.automaton()).unwrap();
                for gap in 0..4 {
                    let expected = by_slack(&constraint, &maximum, gap).unwrap();
                    assert_eq!(
                        by_loss(&constraint, &maximum, gap),
                        Some(expected),
                        "{regex} {gap}"
                    );
                }
            }
        }
    }
}
