//! Deterministic register automata, the incremental-automaton property, and their exact weights.
//!
//! In an incremental automaton the content of a potential register is either added to the main
//! register later or dropped. Guessing which, and checking the guess, gives a weighted automaton
//! with the same results.

use serde::{Deserialize, Serialize};

use crate::{
    Budget, DefinitionError, Letter, Limit, MAX_STATES, Signature, StateId, Vector,
    WeightedAutomaton,
};

/// The most registers in one automaton.
const MAX_REGISTERS: usize = 12;
/// The largest constant in an update or an initial value.
const MAX_CONSTANT: i64 = 10_000;

/// A named counter.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Register {
    /// Its name.
    pub name: String,
    /// Its value before the first letter.
    pub initial: i64,
}

/// The new value of a register: a constant plus multiples of the old values.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Update {
    /// The constant term.
    pub constant: i64,
    /// One coefficient for each register.
    pub coefficients: Vec<i64>,
}

/// A transition, which updates all registers at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Transition {
    /// The state that it leaves.
    pub from: StateId,
    /// The letter that it reads.
    pub letter: Letter,
    /// The state that it enters.
    pub to: StateId,
    /// One update for each register.
    pub updates: Vec<Update>,
}

/// A deterministic register automaton. A word with no transition to follow is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct RegisterAutomaton {
    /// What it reads.
    pub signature: Signature,
    /// The names of the states.
    pub states: Vec<String>,
    /// The state before the first letter.
    pub initial: StateId,
    /// For each state, whether a word may end there.
    pub accepting: Vec<bool>,
    /// The potential registers, then the main register, whose last value is the result.
    pub registers: Vec<Register>,
    /// At most one transition for each state and letter.
    pub transitions: Vec<Transition>,
}

impl Update {
    /// The sum of `constant` and the registers `added`, out of `registers` in all.
    pub fn sum(registers: usize, added: &[usize], constant: i64) -> Self {
        let coefficients = (0..registers).map(|i| i64::from(added.contains(&i))).collect();
        Self { constant, coefficients }
    }

    /// The new value, from the `old` values of all registers.
    pub fn apply(&self, old: &[i64]) -> i64 {
        self.constant + self.coefficients.iter().zip(old).map(|(a, x)| a * x).sum::<i64>()
    }
}

impl RegisterAutomaton {
    /// The index of the main register.
    pub fn main(&self) -> usize {
        self.registers.len() - 1
    }

    /// For each state, the transitions that leave it.
    pub fn leaving(&self) -> Vec<Vec<&Transition>> {
        let mut leaving = vec![Vec::new(); self.states.len()];
        self.transitions.iter().for_each(|transition| leaving[transition.from].push(transition));
        leaving
    }

    /// The last values of the registers on `word`, or `None` if it is not accepted.
    pub fn run(&self, word: &[Letter]) -> Option<Vec<i64>> {
        let mut values: Vec<i64> = self.registers.iter().map(|register| register.initial).collect();
        let mut state = self.initial;
        for &letter in word {
            let taken = self.transitions.iter().find(|t| (t.from, t.letter) == (state, letter))?;
            values = taken.updates.iter().map(|update| update.apply(&values)).collect();
            state = taken.to;
        }
        self.accepting[state].then_some(values)
    }

    /// A digest of all but the names of its states and registers.
    pub(crate) fn fingerprint(&self) -> [u8; 32] {
        let letters = self.signature.alphabet.join("\0");
        let sizes = [
            letters.len(),
            self.signature.arity.into(),
            self.initial,
            self.states.len(),
            self.registers.len(),
        ];
        let mut numbers = vec![-1];
        numbers.extend(sizes.map(|size| size as i64));
        numbers.extend(letters.bytes().map(i64::from));
        numbers.extend(self.accepting.iter().map(|&accepting| i64::from(accepting)));
        numbers.extend(self.registers.iter().map(|register| register.initial));
        for Transition { from, letter, to, updates } in &self.transitions {
            numbers.extend([*from as i64, (*letter).into(), *to as i64]);
            numbers.extend(
                updates
                    .iter()
                    .flat_map(|update| update.coefficients.iter().chain([&update.constant])),
            );
        }
        crate::constraint::digest(numbers)
    }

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
        let main = self.main();
        let name = |register: usize| &self.registers[register].name;
        let reason = transition.updates.iter().enumerate().find_map(|(j, update)| {
            let Update { constant, coefficients } = update;
            let (own, result) = (name(j), name(main));
            if !(0..=MAX_CONSTANT).contains(constant) {
                Some(format!(
                    "`{own}` gets the constant {constant}; the limits are 0 and {MAX_CONSTANT}"
                ))
            } else if let Some(i) = coefficients.iter().position(|a| !(0..=1).contains(a)) {
                Some(format!(
                    "`{own}` gets {} times `{}`; only 0 or 1 is allowed",
                    coefficients[i],
                    name(i)
                ))
            } else if j == main {
                (coefficients[main] == 0)
                    .then(|| format!("the main register `{own}` loses its value"))
            } else if let Some(i) = (0..=main).find(|&i| i != j && coefficients[i] == 1) {
                Some(format!("the potential register `{own}` reads `{}`", name(i)))
            } else {
                (coefficients[j] == 1 && transition.updates[main].coefficients[j] == 1)
                    .then(|| format!("`{own}` is added to `{result}` and not reset"))
            }
        })?;
        Some(format!("breaks the incremental-automaton property: {reason}"))
    }

    /// The weighted automaton with the same results, for an automaton that is incremental.
    ///
    /// A state also holds the set of potential registers whose content will be counted, and
    /// whether the word is long enough to be the signature of a series.
    pub fn weighted(&self) -> Result<WeightedAutomaton, Limit> {
        let (main, leaving) = (self.main(), self.leaving());
        let guesses = 0..1usize << main;
        let counted = |guess: usize| (0..=main).filter(move |&j| j == main || guess >> j & 1 == 1);
        let length = i64::from(self.signature.arity) - 1;
        let initial = guesses.clone().map(|guess| {
            let value = counted(guess).map(|j| self.registers[j].initial).sum();
            ((self.initial, guess, length > 0), Vector::new(&[length, value]))
        });
        let mut budget = Budget::for_automaton();
        WeightedAutomaton::build(initial, |(state, guess, long_enough), arcs| {
            for Transition { letter, to, updates, .. } in &leaving[state] {
                budget.spend(guesses.len())?;
                let bits =
                    |bit: &dyn Fn(usize) -> i64| (0..main).map(|j| (bit(j) as usize) << j).sum();
                let added: usize = bits(&|j| updates[main].coefficients[j]);
                let kept: usize = bits(&|j| updates[j].coefficients[j]);
                for next in guesses.clone().filter(|next| added | (kept & next) == guess) {
                    let gain = counted(next).map(|j| updates[j].constant).sum();
                    arcs.push((*letter, (*to, next, true), Vector::new(&[1, gain])));
                }
            }
            Ok((self.accepting[state] && guess == 0 && long_enough).then_some(Vector::ZERO))
        })?
        .reduced()
    }
}
