//! Loss automata. The loss of a series is how much longer it is than a shortest one with its result.
//!
//! If each unit of the result needs `rate` letters, a transition costs one letter less `rate` times
//! what it gains. Its regret is that cost reduced by the cheapest ways to the next discovery. The
//! loss is the regrets up to the last discovery plus the letters after it. For `nb` this is the
//! paper's decoration table. For `sum_width`, letters in the potential register cost nothing until
//! it is dropped, so one more register holds their regret meanwhile.

use tsinv_model::{Constraint, Numbering, Register, RegisterAutomaton, Transition, Update, Vector};

use super::NoAutomaton;
use crate::{Enumeration, register_automaton};

/// The lengths on which the shortest series are compared with the linear law.
const CHECKED_LENGTHS: usize = 256;

/// The registers: letters since the last discovery, regrets since then, regrets before it, and the
/// regret of dropping the potential register.
const NAMES: [&str; 4] = ["C", "D", "R", "E"];
const SINCE: usize = 0;
const RECENT: usize = 1;
const SETTLED: usize = 2;
const AT_STAKE: usize = 3;

/// A register automaton on a separated transducer, whose loss is the sum of registers C and R.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LossAutomaton {
    /// The automaton. A state whose name ends in `'` is reached only after a discovery.
    pub automaton: RegisterAutomaton,
    /// The regret of each transition.
    pub regrets: Vec<i64>,
}

/// The loss automaton of `constraint`.
pub fn loss_automaton(constraint: &Constraint) -> Result<LossAutomaton, NoAutomaton> {
    let source = register_automaton(constraint)?;
    let (maximum, _) = crate::linear::maximum::derive(constraint.automaton())
        .ok_or(NoAutomaton::IrregularMaximum)?;
    let period =
        maximum.pieces.last().and_then(|piece| piece.periods.first().copied()).unwrap_or_default();
    // The letters that `gain` units of the result need.
    let letters = |gain: i64| {
        (gain * period[0])
            .checked_rem(period[1])
            .filter(|&r| r == 0)
            .map(|_| gain * period[0] / period[1])
    };
    let loss =
        decorate(&source, letters).filter(|&(_, first)| follows_law(constraint, first, letters));
    loss.map(|(loss, _)| loss).ok_or(NoAutomaton::NotHomogeneous)
}

/// Whether the shortest series with a result R > 0 has `first + letters(R)` values, and that with
/// R = 0 has one.
fn follows_law(constraint: &Constraint, first: i64, letters: impl Fn(i64) -> Option<i64>) -> bool {
    let Ok(table) = Enumeration::new(constraint.automaton(), 1, 1, CHECKED_LENGTHS) else {
        return false;
    };
    (1..=CHECKED_LENGTHS).flat_map(|length| table.points(length)).all(
        |Vector([length, result, ..])| {
            let shortest =
                if result == 0 { Some(1) } else { letters(result).map(|letters| first + letters) };
            shortest.is_some_and(|shortest| {
                shortest <= length && table.contains(Vector::new(&[shortest, result]))
            })
        },
    )
}

/// The loss automaton, and the constant term of the law that it assumes.
fn decorate(
    source: &RegisterAutomaton,
    letters: impl Fn(i64) -> Option<i64>,
) -> Option<(LossAutomaton, i64)> {
    let main = source.main();
    let discovers = |t: &Transition| t.updates[main].constant > 0;
    let plain = |t: &Transition| {
        main == 0
            || (t.updates[main].coefficients[0] == 1) == discovers(t)
                && !(discovers(t) && t.updates[0].constant > 0)
    };
    if main > 1
        || source.registers.iter().any(|r| r.initial != 0)
        || !source.transitions.iter().all(plain)
    {
        return None;
    }
    let cost =
        |t: &Transition| Some(1 - letters(t.updates.iter().map(|update| update.constant).sum())?);
    let ahead = cheapest_discoveries(source, discovers, cost)?;

    let registers = 3 + main;
    let sum = |added: &[usize], constant| Update::sum(registers, added, constant);
    let (leaving, mut states) = (source.leaving(), Numbering::default());
    let initial = [i64::from(source.signature.arity) - 2, 0, 0, 0];
    let named =
        NAMES.iter().zip(initial).map(|(&name, initial)| Register { name: name.into(), initial });
    let mut automaton = RegisterAutomaton {
        signature: source.signature.clone(),
        states: Vec::new(),
        initial: 0,
        accepting: Vec::new(),
        registers: named.take(registers).collect(),
        transitions: Vec::new(),
    };
    let mut regrets = Vec::new();
    states.id((source.initial, false)).ok()?;
    while let Some((from, (state, found))) = states.visit() {
        automaton.states.push(format!("{}{}", source.states[state], if found { "'" } else { "" }));
        automaton.accepting.push(source.accepting[state]);
        for &t in &leaving[state] {
            let regret = cost(t)? - ahead[state] + if discovers(t) { 0 } else { ahead[t.to] };
            let dropped = main == 1 && t.updates[0].coefficients[0] == 0;
            let staked = if main == 1 { letters(t.updates[0].constant)? } else { 0 };
            let mut updates = match (discovers(t), dropped) {
                (true, _) => [
                    sum(&[], 0),
                    sum(&[], ahead[t.to]),
                    sum(&[SETTLED, RECENT], regret),
                    sum(&[], 0),
                ],
                (_, true) => [
                    sum(&[SINCE], 1),
                    sum(&[RECENT, AT_STAKE], regret),
                    sum(&[SETTLED], 0),
                    sum(&[], staked),
                ],
                _ => [
                    sum(&[SINCE], 1),
                    sum(&[RECENT], regret),
                    sum(&[SETTLED], 0),
                    sum(&[AT_STAKE], staked),
                ],
            }
            .to_vec();
            updates.truncate(registers);
            let to = states.id((t.to, found || discovers(t))).ok()?;
            automaton.transitions.push(Transition { from, letter: t.letter, to, updates });
            regrets.push(regret);
        }
    }
    let first = i64::from(source.signature.arity) - 1 + ahead[source.initial];
    Some((LossAutomaton { automaton, regrets }, first))
}

/// For each state, the least cost of a path that ends with a discovery, or 0 if there is no such
/// path. `None` if a cycle has negative cost.
fn cheapest_discoveries(
    source: &RegisterAutomaton,
    discovers: impl Fn(&Transition) -> bool,
    cost: impl Fn(&Transition) -> Option<i64>,
) -> Option<Vec<i64>> {
    let mut ahead: Vec<Option<i64>> = vec![None; source.states.len()];
    for _ in 0..=source.states.len() {
        let before = ahead.clone();
        for t in &source.transitions {
            let rest = [discovers(t).then_some(0), ahead[t.to]].into_iter().flatten().min();
            let step = cost(t)?;
            ahead[t.from] =
                [ahead[t.from], rest.map(|rest| rest + step)].into_iter().flatten().min();
        }
        if ahead == before {
            return Some(ahead.into_iter().map(Option::unwrap_or_default).collect());
        }
    }
    None
}
