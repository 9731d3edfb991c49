//! Bounds on what the rest of a series can add to the results, for a search from left to right.
//! The rules of [`tsinv_checker::suffixes`] have confirmed every bound in a [`Plan`].

use std::collections::BTreeMap;

use tsinv_checker::suffixes::{Flaw, Passage};
use tsinv_model::internal::{Constraint, Form, Formula, Letter, Linear, Signature};

use crate::suffix;
use crate::suffix::costs::CostAutomaton;
pub use crate::suffix::group::Group;
pub use crate::suffix::members::Members;

/// The automata on which a solver should bound the suffixes of some constraints.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// Those of one or two constraints.
    pub groups: Vec<Group>,
    /// Those of any number.
    pub ledgers: Vec<Ledger>,
}

/// The joint automaton of some constraints, and confirmed balances on it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Ledger {
    /// Its constraints. Result i is that of the i-th.
    pub members: Members,
    /// The letters that it reads.
    pub signature: Signature,
    /// The number of its states.
    pub states: usize,
    /// The initial weights, the arcs and the final weights. A word is one path through them.
    pub passages: Vec<Passage>,
    /// For each passage, the letter that it reads, if it is an arc.
    pub letters: Vec<Option<Letter>>,
    /// First a balance for each result alone, then those that only help a search.
    pub balances: Vec<Balance>,
}

/// On every path the costs add up to the value of the form. Only its first may be negative.
#[derive(Debug)]
#[non_exhaustive]
pub struct Balance {
    /// The coefficient of n, and then of each result.
    pub form: Vec<i64>,
    /// The cost of each passage.
    pub costs: Vec<i64>,
}

impl Plan {
    /// The plan for `constraints`. The `invariants` of some of them suggest what to bound.
    pub fn new(
        constraints: &[Constraint],
        invariants: &BTreeMap<Members, Vec<Formula>>,
    ) -> Result<Self, Flaw> {
        let plan = suffix::plan::Plan::new(
            &constraints.iter().cloned().enumerate().collect(),
            invariants,
        )?;
        Ok(Self { groups: plan.groups, ledgers: plan.joints.into_iter().map(ledger).collect() })
    }

    /// Whether one of the automata has the results of all `members`.
    pub fn covers(&self, members: &[usize]) -> bool {
        let groups = self.groups.iter().map(|group| &group.members);
        let mut sets = groups.chain(self.ledgers.iter().map(|ledger| &ledger.members));
        sets.any(|set| members.iter().all(|member| set.contains(member)))
    }
}

fn ledger(CostAutomaton { members, joint, costs }: CostAutomaton) -> Ledger {
    let (automaton, results) = (joint.automaton(), joint.results());
    let passages = Vec::from_iter(automaton.weights().map(|(weight, passage)| {
        let (from, to) = passage.states();
        Passage::new(from, to, weight[0], &weight.results(results))
    }));
    let mut letters = vec![None; automaton.initial().len()];
    letters.extend(automaton.arcs().iter().map(|arc| Some(arc.letter)));
    letters.resize(passages.len(), None);
    let in_full = |form: Form| (0..=results).map(|axis| form.at(axis)).collect();
    let balances = costs.into_iter().map(|(form, costs)| Balance { form: in_full(form), costs });
    let (signature, states) = (joint.alphabet().signature().clone(), automaton.states().len());
    Ledger { members, signature, states, passages, letters, balances: balances.collect() }
}
