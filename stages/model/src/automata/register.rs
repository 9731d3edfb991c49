//! Deterministic register automata. The last register is the main one, which holds the result. The
//! others are potential registers, whose content may be added to it later.

use serde::{Deserialize, Serialize};

use crate::alphabet::{Letter, Signature};
use crate::automata::explore::StateId;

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
        crate::digest::digest(numbers)
    }
}
