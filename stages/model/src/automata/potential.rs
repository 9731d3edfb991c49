//! From an incremental register automaton to the weighted automaton with the same results.
//!
//! What a potential register holds is either added to the main register later, or dropped. The
//! weighted automaton guesses which, and counts each increment at once if it will be added. A wrong
//! guess leads to no accepting path, so each accepted word has one path, and that has its result.
//!
//! `sum_width_peak` has the potential register D. On `< < > = <`, whose one peak has width 2:
//!
//! | Letter | Updates | Will the new D be added? | Weight |
//! |---|---|---|---|
//! | `<` | none | yes | 0 |
//! | `<` | D ← D + 1 | yes, by the next letter | 1 |
//! | `>` | R ← R + D + 1, D ← 0 | no | 1 |
//! | `=` | D ← D + 1 | no, the next letter drops it | 0 |
//! | `<` | D ← 0 | no, the word ends | 0 |
//!
//! The third column can be filled in from the bottom in one way only, by [`counted_before`].

use crate::automata::register::{RegisterAutomaton, Transition};
use crate::automata::weighted::WeightedAutomaton;
use crate::limit::{Budget, Limit};
use crate::linear::vector::Vector;

/// The potential registers whose present content will be added to the result, one bit each.
type Guess = usize;

/// The only guess that is right at the end of a word.
const NONE_COUNTED: Guess = 0;

impl RegisterAutomaton {
    /// The weighted automaton with the same results, for an automaton that is incremental.
    pub fn weighted(&self) -> Result<WeightedAutomaton, Limit> {
        let (leaving, guesses) = (self.leaving(), 0..1 << self.main());
        let initial_values: Vec<i64> = self.registers.iter().map(|r| r.initial).collect();
        let length = i64::from(self.signature.arity) - 1;
        // A state also says whether the word is long enough to be the signature of a series.
        let initial = guesses.clone().map(|guess| {
            let result = counted_sum(guess, &initial_values);
            ((self.initial, guess, length > 0), Vector::new(&[length, result]))
        });
        let mut budget = Budget::for_automaton();
        let automaton = WeightedAutomaton::build(initial, |(state, guess, long_enough), arcs| {
            for transition in &leaving[state] {
                budget.spend(guesses.len())?;
                let flow = Flow::of(transition);
                let constants: Vec<i64> = transition.updates.iter().map(|u| u.constant).collect();
                for next in guesses.clone().filter(|&next| counted_before(flow, next) == guess) {
                    let weight = Vector::new(&[1, counted_sum(next, &constants)]);
                    arcs.push((transition.letter, (transition.to, next, true), weight));
                }
            }
            let accepts = self.accepting[state] && guess == NONE_COUNTED && long_enough;
            Ok(accepts.then_some(Vector::ZERO))
        })?;
        automaton.reduced()
    }
}

/// Where a transition sends the contents of the potential registers. The rest are dropped.
#[derive(Clone, Copy, Default)]
struct Flow {
    /// Those that it adds to the main register.
    added: Guess,
    /// Those that keep their content.
    kept: Guess,
}

impl Flow {
    fn of(Transition { updates, .. }: &Transition) -> Self {
        let (mut flow, main) = (Self::default(), updates.len() - 1);
        for register in 0..main {
            flow.added |= usize::from(updates[main].coefficients[register] == 1) << register;
            flow.kept |= usize::from(updates[register].coefficients[register] == 1) << register;
        }
        flow
    }
}

/// The guess that is right before a transition, given the one that is right `after` it: a content
/// counts if the transition adds it, or if it is kept and counts afterwards.
fn counted_before(flow: Flow, after: Guess) -> Guess {
    flow.added | (flow.kept & after)
}

/// The sum of the `amounts`, one for each register, that reach the result if `guess` is right.
fn counted_sum(guess: Guess, amounts: &[i64]) -> i64 {
    let main = amounts.len() - 1;
    let counted = (0..main).filter(|register| guess >> register & 1 == 1);
    amounts[main] + counted.map(|register| amounts[register]).sum::<i64>()
}
