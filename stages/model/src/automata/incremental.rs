//! The incremental-automaton property: the main register only grows, and a potential register is
//! only counted up, reset, or added to the main register and reset.

use crate::alphabet::Letter;
use crate::automata::register::{Register, RegisterAutomaton, Transition, Update};
use crate::error::DefinitionError;
use crate::limit::MAX_STATES;

/// The most registers in one automaton.
const MAX_REGISTERS: usize = 12;
/// The largest constant in an update or an initial value.
const MAX_CONSTANT: i64 = 10_000;

impl RegisterAutomaton {
    /// Checks that the automaton is well formed and has the incremental-automaton property.
    pub fn check_incremental(&self) -> Result<(), DefinitionError> {
        self.check_shape().map_err(DefinitionError::Malformed)?;
        let mut seen = rustc_hash::FxHashSet::default();
        for (index, transition) in self.transitions.iter().enumerate() {
            let problem = match seen.insert((transition.from, transition.letter)) {
                true => self.breach(transition),
                false => Some("repeats the state and letter of an earlier one".into()),
            };
            if let Some(problem) = problem {
                let letter = &self.signature.alphabet[usize::from(transition.letter)];
                let (from, to) = (&self.states[transition.from], &self.states[transition.to]);
                let name = format!("from `{from}` to `{to}` on `{letter}`");
                return Err(DefinitionError::Transition { index, name, problem });
            }
        }
        Ok(())
    }

    fn check_shape(&self) -> Result<(), String> {
        let (states, registers) = (self.states.len(), self.registers.len());
        let letters = self.signature.alphabet.len();
        for (what, count, most) in [
            ("states", states, MAX_STATES),
            ("registers", registers, MAX_REGISTERS),
            ("letters", letters, usize::from(Letter::MAX)),
            ("values to a letter (arity)", usize::from(self.signature.arity), 2),
        ] {
            if !(1..=most).contains(&count) {
                return Err(format!("it has {count} {what}; the limits are 1 and {most}"));
            }
        }
        if let Some(Register { name, initial }) =
            self.registers.iter().find(|register| !(0..=MAX_CONSTANT).contains(&register.initial))
        {
            return Err(format!(
                "`{name}` starts at {initial}; the limits are 0 and {MAX_CONSTANT}"
            ));
        }
        let fits = |t: &Transition| {
            t.from.max(t.to) < states
                && usize::from(t.letter) < letters
                && t.updates.len() == registers
                && t.updates.iter().all(|update| update.coefficients.len() == registers)
        };
        if self.initial >= states
            || self.accepting.len() != states
            || !self.transitions.iter().all(fits)
        {
            return Err("it refers to a state, letter or register that it does not have".into());
        }
        Ok(())
    }

    /// How `transition` breaks the incremental-automaton property, if it does.
    fn breach(&self, transition: &Transition) -> Option<String> {
        let mut registers = 0..self.registers.len();
        let reason = registers.find_map(|register| self.bad_update(transition, register))?;
        Some(format!("breaks the incremental-automaton property: {reason}"))
    }

    /// What is wrong with the update of `register` on `transition`, if anything is.
    fn bad_update(&self, transition: &Transition, register: usize) -> Option<String> {
        let Update { constant, coefficients } = &transition.updates[register];
        let name = |register: usize| &self.registers[register].name;
        let (own, main) = (name(register), self.main());
        if !(0..=MAX_CONSTANT).contains(constant) {
            let limits = format!("the limits are 0 and {MAX_CONSTANT}");
            return Some(format!("`{own}` gets the constant {constant}; {limits}"));
        }
        if let Some(read) = coefficients.iter().position(|a| !(0..=1).contains(a)) {
            let (times, read) = (coefficients[read], name(read));
            return Some(format!("`{own}` gets {times} times `{read}`; only 0 or 1 is allowed"));
        }
        let is_kept = coefficients[register] == 1;
        if register == main {
            return (!is_kept).then(|| format!("the main register `{own}` loses its value"));
        }
        if let Some(read) = (0..=main).find(|&read| read != register && coefficients[read] == 1) {
            return Some(format!("the potential register `{own}` reads `{}`", name(read)));
        }
        let is_added = transition.updates[main].coefficients[register] == 1;
        (is_added && is_kept).then(|| format!("`{own}` is added to `{}` and not reset", name(main)))
    }
}
