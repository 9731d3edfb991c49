//! The intersection of incremental register automata, its delays, and the invariant digraph.
//!
//! The digraph counts a potential register's increments only when that can lower the bound. A delay
//! is an amount that a potential register surely holds in a state. Moving it to the transition that
//! adds the register to the result changes no result and makes the digraph tighter.

use tsinv_model::internal::{
    Letter, Limit, Numbering, RegisterAutomaton, StateId, Update, Vector, WeightedAutomaton,
};

struct Transition {
    letter: Letter,
    to: StateId,
    /// For each automaton, the updates of its registers.
    updates: Vec<Vec<Update>>,
}

/// Several register automata run side by side, from state 0.
pub struct RegisterIntersection {
    /// The length before the first letter.
    offset: i64,
    /// For each automaton, the initial values of its registers; the main one is last.
    initial: Vec<Vec<i64>>,
    accepting: Vec<bool>,
    leaving: Vec<Vec<Transition>>,
}

/// Whether the main register gets anything besides its own old value.
fn can_raise(transition: &tsinv_model::internal::Transition) -> bool {
    let main = transition.updates.last();
    main.is_some_and(|main| main.constant + main.coefficients.iter().sum::<i64>() > 1)
}

impl RegisterIntersection {
    /// Intersects `automata`. With `non_default`, a word is accepted only if it takes, in each of
    /// them, a transition that can raise the result.
    pub fn new(automata: &[RegisterAutomaton], non_default: bool) -> Result<Self, Limit> {
        let tables: Vec<_> = automata.iter().map(RegisterAutomaton::leaving).collect();
        let values =
            |automaton: &RegisterAutomaton| automaton.registers.iter().map(|r| r.initial).collect();
        let signature = &automata[0].signature;
        let mut intersection = Self {
            offset: i64::from(signature.arity) - 1,
            initial: automata.iter().map(values).collect(),
            accepting: Vec::new(),
            leaving: Vec::new(),
        };
        let mut states: Numbering<Vec<(StateId, bool)>> = Numbering::default();
        states.id(automata.iter().map(|automaton| (automaton.initial, !non_default)).collect())?;
        while let Some((_, state)) = states.visit() {
            let accepts =
                automata.iter().zip(&state).all(|(a, &(q, raised))| a.accepting[q] && raised);
            let mut leaving = Vec::new();
            for letter in 0..signature.alphabet.len() as Letter {
                let taken = tables
                    .iter()
                    .zip(&state)
                    .map(|(table, &(q, _))| table[q].iter().find(|t| t.letter == letter));
                let Some(taken) = taken.collect::<Option<Vec<_>>>() else { continue };
                let target = taken.iter().zip(&state);
                let target = target.map(|(t, &(_, raised))| (t.to, raised || can_raise(t)));
                let updates = taken.iter().map(|transition| transition.updates.clone()).collect();
                leaving.push(Transition { letter, to: states.id(target.collect())?, updates });
            }
            intersection.accepting.push(accepts);
            intersection.leaving.push(leaving);
        }
        Ok(intersection)
    }

    /// For each state, a lower bound on potential register `j` of automaton `i`.
    pub fn delays(&self, i: usize, j: usize) -> Vec<i64> {
        let mut delays = vec![i64::MAX; self.accepting.len()];
        delays[0] = self.initial[i][j];
        for (from, leaving) in self.leaving.iter().enumerate() {
            for Transition { to, updates, .. } in leaving {
                let update = &updates[i][j];
                if update.coefficients[j] == 0 {
                    delays[*to] = 0;
                } else if *to != from {
                    delays[*to] = delays[*to].min(update.constant);
                }
            }
        }
        delays
    }

    /// The delayed intersection, which returns the same results.
    pub fn delayed(mut self) -> Self {
        for i in 0..self.initial.len() {
            let main = self.initial[i].len() - 1;
            for j in 0..main {
                let delays = self.delays(i, j);
                self.initial[i][j] -= delays[0];
                for (from, leaving) in self.leaving.iter_mut().enumerate() {
                    for Transition { to, updates, .. } in leaving {
                        for register in [j, main] {
                            updates[i][register].constant +=
                                updates[i][register].coefficients[j] * delays[from];
                        }
                        updates[i][j].constant -= delays[*to];
                    }
                }
            }
        }
        self
    }

    /// The invariant digraph for coefficients with these `signs`. Its weights bound each result
    /// from below where the sign is positive, and from above where it is negative.
    pub fn digraph(&self, signs: &[i64]) -> Result<WeightedAutomaton, Limit> {
        let start = weight(self.offset, &self.initial, |&value| value, signs);
        WeightedAutomaton::build([(0, start)], |state, arcs| {
            for Transition { letter, to, updates } in &self.leaving[state] {
                arcs.push((*letter, *to, weight(1, updates, |update| update.constant, signs)));
            }
            Ok(self.accepting[state].then_some(Vector::ZERO))
        })
    }
}

/// The weight of `length` letters and of the `amount` that each register of each automaton gets. A
/// lower bound counts only the main register, and an upper bound the potential ones too.
fn weight<T>(length: i64, automata: &[Vec<T>], amount: fn(&T) -> i64, signs: &[i64]) -> Vector {
    let mut weight = Vector::LENGTH * length;
    for (place, registers) in automata.iter().enumerate() {
        let first = if signs[place] > 0 { registers.len() - 1 } else { 0 };
        weight[place + 1] = registers[first..].iter().map(amount).sum();
    }
    weight
}
