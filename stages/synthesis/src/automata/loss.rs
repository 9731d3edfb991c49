//! Loss automata. The loss of a series is how much longer it is than a shortest one with its result.
//!
//! It is the [regrets](super::regret) up to the last discovery of a match, plus the letters after it.
//!
//! For `nb_peak`, the signature `= < > < > =` has regret 1 on its first letter and none on its two
//! peaks, and one letter after the last of them. Its loss is 2: two peaks need only `< > < >`.

use tsinv_model::internal::{
    Atom, Constraint, Dfa, Letter, Limit, Maximum, Numbering, Register, RegisterAutomaton, StateId,
    Transition, Update, Vector,
};

use super::NoAutomaton;
use super::regret::{
    AT_STAKE, NAMES, RECENT, Rate, SETTLED, SINCE, cheapest_discoveries, decoration, discovers,
    is_plain,
};
use crate::automata::transducer::register_automaton;
use crate::enumerate::Enumeration;
use crate::maximum;

/// The lengths on which the shortest series are compared with the linear law.
const CHECKED_LENGTHS: usize = 256;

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
    if !constraint.given().assumes_nothing() {
        return Err(NoAutomaton::Restricted);
    }
    let maximum = maximum::proved(constraint.automaton()).ok_or(NoAutomaton::IrregularMaximum)?;
    let loss = Loss::of(constraint, &maximum)?;
    loss.follows_law(constraint).then_some(loss.decorated).ok_or(NoAutomaton::NotHomogeneous)
}

/// A loss automaton with its law: a shortest series with a result R > 0 has `first + letters(R)`
/// values, and one with R = 0 has one.
///
/// By construction it computes n less the length that the law gives. That is all a gap automaton
/// needs, so the law itself is checked only before the result is shown to people as the loss.
#[derive(Debug)]
pub struct Loss {
    decorated: LossAutomaton,
    /// For each state, whether it comes after a discovery.
    has_match: Vec<bool>,
    rate: Rate,
    first: i64,
}

impl Loss {
    /// The loss automaton of `constraint`, which has this `maximum`.
    pub fn of(constraint: &Constraint, maximum: &Maximum) -> Result<Self, NoAutomaton> {
        if !constraint.given().assumes_nothing() {
            return Err(NoAutomaton::Restricted);
        }
        let source = register_automaton(constraint)?;
        let period = maximum.pieces.last().and_then(|piece| piece.periods.first());
        let loss = period.and_then(|&period| Self::decorate(&source, Rate(period)));
        loss.ok_or(NoAutomaton::NotHomogeneous)
    }

    /// Whether each result first appears at the length that the law gives.
    fn follows_law(&self, constraint: &Constraint) -> bool {
        let Ok(table) = Enumeration::new(constraint.automaton(), 1, 1, CHECKED_LENGTHS) else {
            return false;
        };
        let shortest = |result: i64| match result {
            0 => Some(1),
            _ => Some(self.first + self.rate.letters(result)?),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let mut points = (1..=CHECKED_LENGTHS).flat_map(|length| table.points(length));
        points.all(|point| !seen.insert(point[1]) || shortest(point[1]) == Some(point[0]))
    }

    /// Separates the states of `source` by whether a match was found, and puts regrets on it.
    fn decorate(source: &RegisterAutomaton, rate: Rate) -> Option<Self> {
        if !is_plain(source) {
            return None;
        }
        let ahead = cheapest_discoveries(source, rate)?;
        let has_potential = source.main() == 1;
        let registers = if has_potential { AT_STAKE + 1 } else { SETTLED + 1 };
        let values_at_start = i64::from(source.signature.arity) - 1;
        let register = |index: usize| Register {
            name: NAMES[index].into(),
            initial: if index == SINCE { values_at_start - 1 } else { 0 },
        };
        let mut automaton = RegisterAutomaton {
            signature: source.signature.clone(),
            states: Vec::new(),
            initial: 0,
            accepting: Vec::new(),
            registers: (0..registers).map(register).collect(),
            transitions: Vec::new(),
        };
        let (mut regrets, mut has_match) = (Vec::new(), Vec::new());
        let (leaving, mut states) = (source.leaving(), Numbering::default());
        states.id((source.initial, false)).ok()?;
        while let Some((from, (state, found))) = states.visit() {
            let mark = if found { "'" } else { "" };
            automaton.states.push(format!("{}{mark}", source.states[state]));
            automaton.accepting.push(source.accepting[state]);
            has_match.push(found);
            for &t in &leaving[state] {
                let onward = if discovers(t) { 0 } else { ahead[t.to] };
                let regret = rate.cost(t)? + onward - ahead[state];
                let updates = decoration(t, registers, regret, ahead[t.to], rate)?;
                let to = states.id((t.to, found || discovers(t))).ok()?;
                automaton.transitions.push(Transition { from, letter: t.letter, to, updates });
                regrets.push(regret);
            }
        }
        let first = values_at_start + ahead[source.initial];
        Some(Self { decorated: LossAutomaton { automaton, regrets }, has_match, rate, first })
    }

    /// The minimal automaton for the signatures that satisfy `atoms`, if these are comparisons on a
    /// form that has the slope of up(n), and the automaton is not too large.
    pub fn satisfying(&self, atoms: &[Atom]) -> Option<Dfa> {
        let mut settled_from = 0;
        for atom in atoms {
            if atom.form().dot(self.rate.0) != 0 || atom.relation().modulus().is_some() {
                return None;
            }
            let threshold = atom.relation().constant().checked_div(atom.form()[0])?;
            settled_from = settled_from.max(threshold + 1);
        }
        // Such a form has the same value at (n, R) as at (n - letters(R), 0).
        let holds = |_, spare: i64| atoms.iter().all(|atom| atom.holds(Vector::LENGTH * spare));
        self.capped(settled_from, holds).ok()
    }

    /// The minimal automaton for the signatures that are `wanted`, given whether they have a match
    /// and their spare length n - letters(R). That is the loss plus `first` if they have one, and
    /// the loss plus 1 if not. `wanted` must not tell apart the spare lengths from `settled_from` on.
    pub fn capped(
        &self,
        settled_from: i64,
        wanted: impl Fn(bool, i64) -> bool,
    ) -> Result<Dfa, Limit> {
        let automaton = &self.decorated.automaton;
        // A register that has passed the cap must stay past it until it is reset.
        let falls = |t: &Transition| t.updates.iter().any(|update| update.constant < 0);
        if automaton.transitions.iter().any(falls) {
            return Err(Limit::Overflow);
        }
        let cap = (settled_from - self.first.min(1)).max(0);
        let leaving = automaton.leaving();
        let step = |current: &Option<(StateId, Registers)>, letter: Letter| {
            let Some((state, values)) = current else { return Ok(None) };
            let taken = leaving[*state].iter().find(|t| t.letter == letter);
            Ok(taken.map(|t| (t.to, updated(values, &t.updates, cap))))
        };
        let accepts = |current: &Option<(StateId, Registers)>| {
            let Some((state, values)) = *current else { return false };
            let (loss, has_match) = (values[SINCE] + values[SETTLED], self.has_match[state]);
            let spare = loss + if has_match { self.first } else { 1 };
            // Only the empty word of values, which is no series, has a negative loss.
            automaton.accepting[state] && loss >= 0 && wanted(has_match, spare)
        };
        let mut initial = Registers::default();
        initial[SINCE] = automaton.registers[SINCE].initial;
        Dfa::build(automaton.signature.alphabet.len(), Some((0, initial)), step, accepts)
    }
}

type Registers = [i64; NAMES.len()];

/// The registers after `updates`, exact as long as the loss is below `cap`. The others only ever
/// count in a sum with the settled regrets, so they stop where that sum reaches the cap.
fn updated(old: &Registers, updates: &[Update], cap: i64) -> Registers {
    let mut new = Registers::default();
    for (value, update) in new.iter_mut().zip(updates) {
        *value = update.apply(old);
    }
    new[SETTLED] = new[SETTLED].min(cap);
    for register in [SINCE, RECENT, AT_STAKE] {
        new[register] = new[register].min(cap - new[SETTLED]);
    }
    new
}
