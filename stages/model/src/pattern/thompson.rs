//! From an expression to its automaton, by Thompson's and the subset construction.

use super::syntax::Expression;
use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::automata::explore::StateId;
use crate::limit::{Budget, Limit, MAX_STATES};

/// The automaton for the language of `expression`, over this many `letters`.
pub fn compile(expression: &Expression, letters: usize) -> Result<Dfa, Limit> {
    let mut nfa = Nfa { arcs: vec![Vec::new()], budget: Budget::for_automaton() };
    let start = nfa.prepend(expression, 0)?;
    let initial = nfa.closure(vec![start])?;
    let step = |states: &Vec<StateId>, letter| {
        let arcs = states.iter().flat_map(|&state| &nfa.arcs[state]);
        nfa.closure(arcs.filter(|arc| arc.0 == Some(letter)).map(|arc| arc.1).collect())
    };
    Dfa::build(letters, initial, step, |states| states.first() == Some(&0))
}

/// An automaton with empty moves, whose only accepting state is 0.
struct Nfa {
    arcs: Vec<Vec<(Option<Letter>, StateId)>>,
    budget: Budget,
}

impl Nfa {
    fn add(&mut self, arcs: Vec<(Option<Letter>, StateId)>) -> Result<StateId, Limit> {
        if self.arcs.len() == MAX_STATES {
            return Err(Limit::States(MAX_STATES));
        }
        self.arcs.push(arcs);
        Ok(self.arcs.len() - 1)
    }

    /// A state from which exactly the words of `expression` lead to `end`.
    fn prepend(&mut self, expression: &Expression, end: StateId) -> Result<StateId, Limit> {
        self.budget.spend(1)?;
        match expression {
            Expression::Letters(letters) => {
                self.add(letters.iter().map(|&l| (Some(l), end)).collect())
            }
            Expression::Sequence(items) => {
                items.iter().rev().try_fold(end, |end, item| self.prepend(item, end))
            }
            Expression::Choice(options) => {
                let arcs = options.iter().map(|option| Ok((None, self.prepend(option, end)?)));
                let arcs = arcs.collect::<Result<_, Limit>>()?;
                self.add(arcs)
            }
            &Expression::Repeat { ref body, least, most: None } => {
                let again = self.add(vec![(None, end)])?;
                let once = self.prepend(body, again)?;
                self.arcs[again].push((None, once));
                let start = if least == 0 { again } else { once };
                (1..least).try_fold(start, |rest, _| self.prepend(body, rest))
            }
            &Expression::Repeat { ref body, least, most: Some(most) } => {
                let optional = (least..most).try_fold(end, |rest, _| {
                    let once = self.prepend(body, rest)?;
                    self.add(vec![(None, once), (None, end)])
                })?;
                (0..least).try_fold(optional, |rest, _| self.prepend(body, rest))
            }
        }
    }

    /// The states that empty moves reach from `pending`, sorted.
    fn closure(&mut self, mut pending: Vec<StateId>) -> Result<Vec<StateId>, Limit> {
        let mut reached = std::collections::BTreeSet::new();
        while let Some(state) = pending.pop() {
            self.budget.spend(2)?;
            if reached.insert(state) {
                pending
                    .extend(self.arcs[state].iter().filter(|arc| arc.0.is_none()).map(|arc| arc.1));
            }
        }
        Ok(reached.into_iter().collect())
    }
}
