//! δ-gap automata, which accept the signatures with `R = up(n) - δ`.
//!
//! Along each piece of the maximum the gap is the slack of a proved inequality, which is the loss
//! up to a scale. So this is the conditional automaton of that slack, made deterministic.

use tsinv_model::{Atom, Budget, Constraint, Dfa, StateId, Vector};

use super::NoAutomaton;
use super::conditional::{Stuck, restrict};

/// The minimal automaton for the signatures on which `constraint` is `gap` below its maximum.
pub fn gap_automaton(constraint: &Constraint, gap: u32) -> Result<Dfa, NoAutomaton> {
    let (maximum, _) = crate::linear::maximum::derive(constraint.automaton())
        .ok_or(NoAutomaton::IrregularMaximum)?;
    let mut budget = Budget::for_automaton();
    let mut parts = Vec::new();
    for piece in maximum.pieces {
        let step = piece.periods.first().copied().unwrap_or(Vector::LENGTH);
        let slack = Vector::new(&[step[1], -step[0]]);
        let mut atoms = piece.lengths();
        atoms.push(Atom::equal(slack, slack.dot(piece.base) + step[0] * i64::from(gap)));
        parts.push(match restrict(constraint.automaton(), &atoms, &mut budget) {
            Ok((part, _)) => part,
            Err(Stuck::Unbounded) => return Err(NoAutomaton::IrregularMaximum),
            Err(Stuck::Limit(limit)) => return Err(limit.into()),
        });
    }
    let initial =
        parts.iter().map(|part| part.initial().iter().map(|start| start.0).collect()).collect();
    let step = |sets: &Vec<Vec<StateId>>, letter| {
        budget.spend(sets.iter().map(Vec::len).sum())?;
        Ok(parts.iter().zip(sets).map(|(part, set)| part.successors(set, letter)).collect())
    };
    let accepts = |sets: &Vec<Vec<StateId>>| {
        parts.iter().zip(sets).any(|(part, set)| set.iter().any(|&q| part.accepting(q).is_some()))
    };
    Ok(Dfa::build(constraint.signature().alphabet.len(), initial, step, accepts)?)
}
