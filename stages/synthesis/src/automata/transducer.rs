//! The seed transducer of a pattern, and the register automata that decorating it gives.
//!
//! The transducer follows all partial matches, oldest first, and labels each letter by what it means
//! to the oldest. That is right only for some patterns, so the decorated automaton is compared with
//! the definition, and a pattern on which they differ has no seed transducer. Neither automaton
//! knows of values or rules.
//!
//! For a peak, `= < < > > <` is labelled out, out, maybe_b, found, in, out_a. The first `<` is out
//! since `before` is 1, and the second is in the peak only if a `>` follows.

use tsinv_model::internal::{
    Budget, Constraint, Definition, Language, Letter, Limit, Numbering, Places, Register,
    RegisterAutomaton, Signature, StateId, Summed, Transition, Update, coarsest_partition,
};

use super::NoAutomaton;

/// What a letter is to the matches of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// Outside any match, or among its first `before` letters.
    Out,
    /// Perhaps in a match that is not yet found.
    MaybeBefore,
    /// The discovery of a match.
    Found,
    /// The discovery of a match that also ends here.
    FoundEnd,
    /// Surely inside a match that was found.
    In,
    /// Perhaps still inside it.
    MaybeAfter,
    /// The end of a partial match that failed.
    OutReset,
    /// The end of a match that was found.
    OutAfter,
}

impl Phase {
    /// Its name in the literature.
    pub fn name(self) -> &'static str {
        ["out", "maybe_b", "found", "found_e", "in", "maybe_a", "out_r", "out_a"][self as usize]
    }
}

/// A minimal deterministic transducer from comparisons to phases, with initial state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transducer {
    /// For each state and letter, the next state and the output.
    pub transitions: Vec<[(StateId, Phase); 3]>,
}

/// The partial matches, oldest first, and what is known of the oldest.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Progress {
    /// The state of each, and how many letters it has read, up to `before + 1`.
    partial: Vec<(StateId, u32)>,
    found: bool,
    /// Whether some letters are labelled `maybe`.
    pending: bool,
}

impl Progress {
    fn read(&self, language: &Language, letter: Letter) -> (Self, Phase) {
        let dfa = &language.dfa;
        let mut partial = self.advanced(language, letter);
        let oldest_survives =
            self.partial.first().is_some_and(|&(state, _)| dfa.next(state, letter).is_some());
        let found = self.found && oldest_survives;
        let must_end = |state| (0..3).all(|letter| dfa.next(state, letter).is_none());
        let phase = match partial.first() {
            Some(&(state, _)) if dfa.accepting(state) && found => Phase::In,
            Some(&(state, _)) if dfa.accepting(state) && must_end(state) => {
                partial.remove(0);
                Phase::FoundEnd
            }
            Some(&(state, _)) if dfa.accepting(state) => Phase::Found,
            _ if self.found && !oldest_survives => Phase::OutAfter,
            _ if self.pending && !oldest_survives => Phase::OutReset,
            _ if found => Phase::MaybeAfter,
            Some(&(_, age)) if age > language.before => Phase::MaybeBefore,
            _ => Phase::Out,
        };
        let pending = matches!(phase, Phase::MaybeBefore | Phase::MaybeAfter);
        (Self { partial, found: found || phase == Phase::Found, pending }, phase)
    }

    /// The partial matches after `letter`, with one that starts on it. Of two in the same state
    /// the younger is dropped, since it could only end inside the older.
    fn advanced(&self, language: &Language, letter: Letter) -> Vec<(StateId, u32)> {
        let mut partial: Vec<(StateId, u32)> = Vec::new();
        for &(state, age) in self.partial.iter().chain(&[(0, 0)]) {
            if let Some(next) = language.dfa.next(state, letter)
                && partial.iter().all(|&(older, _)| older != next)
            {
                partial.push((next, age.min(language.before) + 1));
            }
        }
        partial
    }
}

impl Transducer {
    fn derive(language: &Language) -> Result<Self, Limit> {
        let (mut states, mut transitions) = (Numbering::default(), Vec::new());
        let mut budget = Budget::for_automaton();
        states.id(Progress::default())?;
        while let Some((_, progress)) = states.visit() {
            budget.spend(progress.partial.len().pow(2))?;
            let mut read = |letter| {
                let (next, phase) = progress.read(language, letter);
                Ok((states.id(next)?, phase))
            };
            transitions.push([read(0)?, read(1)?, read(2)?]);
        }
        Self { transitions }.relabelled(|phase| phase)
    }

    /// The minimal transducer whose outputs are these, renamed by `rename`.
    fn relabelled(&self, rename: impl Fn(Phase) -> Phase) -> Result<Self, Limit> {
        let row = |state: StateId, class: &[StateId]| {
            self.transitions[state].map(|(to, phase)| (class[to], rename(phase)))
        };
        let class = coarsest_partition(self.transitions.len(), row)?;
        let mut transitions = Vec::new();
        for state in 0..class.len() {
            if class[state] == transitions.len() {
                transitions.push(row(state, &class));
            }
        }
        Ok(Self { transitions })
    }

    /// Replaces each output by its updates. `sum_width` keeps the `maybe` letters in the potential
    /// register D; `nb` needs only the discoveries, so its automaton can be smaller.
    fn decorate(&self, feature: Summed, after: u32) -> Result<RegisterAutomaton, Limit> {
        let only_discoveries = |phase| match phase {
            Phase::Found | Phase::FoundEnd => Phase::Found,
            _ => Phase::Out,
        };
        let (transducer, names) = match feature {
            Summed::Count => (self.relabelled(only_discoveries)?, &["R"][..]),
            Summed::Width => (self.clone(), &["D", "R"][..]),
        };
        let mut transitions = Vec::new();
        for (from, row) in transducer.transitions.iter().enumerate() {
            for (letter, &(to, phase)) in (0..).zip(row) {
                let updates = match feature {
                    Summed::Count => vec![Update::sum(1, &[0], (phase == Phase::Found).into())],
                    Summed::Width => width_updates(phase, after),
                };
                transitions.push(Transition { from, letter, to, updates });
            }
        }
        Ok(RegisterAutomaton {
            signature: Signature::comparisons(),
            states: (0..transducer.transitions.len()).map(|state| format!("q{state}")).collect(),
            initial: 0,
            accepting: vec![true; transducer.transitions.len()],
            registers: names
                .iter()
                .map(|&name| Register { name: name.into(), initial: 0 })
                .collect(),
            transitions,
        })
    }
}

/// The decoration table of `sum_width`: the updates of the potential register D and the result R.
fn width_updates(phase: Phase, after: u32) -> Vec<Update> {
    const D: usize = 0;
    const R: usize = 1;
    let sum = |added: &[usize], constant| Update::sum(2, added, constant);
    match phase {
        Phase::Out => vec![sum(&[D], 0), sum(&[R], 0)],
        Phase::MaybeBefore | Phase::MaybeAfter => vec![sum(&[D], 1), sum(&[R], 0)],
        Phase::OutReset | Phase::OutAfter => vec![sum(&[], 0), sum(&[R], 0)],
        Phase::In => vec![sum(&[], 0), sum(&[D, R], 1)],
        // A match has one more value than letters, less those trimmed at its end.
        Phase::Found | Phase::FoundEnd => vec![sum(&[], 0), sum(&[D, R], 2 - i64::from(after))],
    }
}

/// The transducer of `constraint` and its decoration, if they agree with the definition.
fn checked(constraint: &Constraint) -> Result<(Transducer, RegisterAutomaton), NoAutomaton> {
    constraint.measure().ok_or(NoAutomaton::NotAPattern)?;
    let summed =
        constraint.function().summed().filter(|(_, matcher)| matcher.places() == Places::ALL);
    let (feature, matcher) = summed.ok_or(NoAutomaton::OtherMeasure)?;
    if matcher.reads_values() {
        return Err(NoAutomaton::ReadsValues);
    }
    let language = matcher.language();
    let transducer = Transducer::derive(language)?;
    let registers = transducer.decorate(feature, language.after)?;
    let agrees = registers.weighted()?.same_function(constraint.own_automaton().1)?;
    agrees.then_some((transducer, registers)).ok_or(NoAutomaton::NoTransducer)
}

/// The seed transducer of the pattern of `constraint`.
pub fn seed_transducer(constraint: &Constraint) -> Result<Transducer, NoAutomaton> {
    Ok(checked(constraint)?.0)
}

/// The register automaton of `constraint`: its definition, or its decorated seed transducer.
pub fn register_automaton(constraint: &Constraint) -> Result<RegisterAutomaton, NoAutomaton> {
    match constraint.function().definition() {
        Definition::Automaton(automaton) => Ok(automaton.clone()),
        Definition::Measure(_) => Ok(checked(constraint)?.1),
    }
}
