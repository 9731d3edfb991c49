//! Choosing the automata on which to bound suffixes.

use std::collections::BTreeMap;

use tsinv_checker::suffixes::Flaw;
use tsinv_model::internal::{Constraint, Formula, Given};

use super::costs::CostAutomaton;
use super::group::Group;
use super::members::{Constraints, Members};

/// Up to this many constraints, each pair has a group.
const MOST_PAIRED: usize = 4;

/// The automata on which a solver should bound the suffixes of some constraints. A constraint is in
/// none of them if its automaton is too large, or is not exact.
#[derive(Debug, Default)]
pub struct Plan {
    /// Those of one or two constraints.
    pub groups: Vec<Group>,
    /// Those of any number.
    pub joints: Vec<CostAutomaton>,
}

impl Plan {
    /// The plan for `constraints`. The `invariants` of some of them suggest what to bound, and need
    /// not be true. An error is a fault in this crate.
    pub fn new(
        constraints: &Constraints,
        invariants: &BTreeMap<Members, Vec<Formula>>,
    ) -> Result<Self, Flaw> {
        let mut plan = Self::default();
        let exact: Members =
            constraints.keys().copied().filter(|i| constraints[i].is_exact()).collect();
        if exact.len() <= MOST_PAIRED {
            for members in pairs_then_singles(&exact) {
                if !plan.covers(&members) {
                    plan.groups.extend(Group::new(constraints, members, invariants)?);
                }
            }
        }
        plan.add_joints(constraints, &exact)?;
        Ok(plan)
    }

    /// Whether one of the automata has the results of all `members`.
    pub fn covers(&self, members: &[usize]) -> bool {
        let groups = self.groups.iter().map(|group| &group.members);
        let mut sets = groups.chain(self.joints.iter().map(|joint| &joint.members));
        sets.any(|set| members.iter().all(|member| set.contains(member)))
    }

    /// Adds one automaton for `all`, unless a group has them. If that is too large, or they share no
    /// alphabet, those that are written in the same letters get one that knows nothing of the rules.
    /// What holds of all series holds of the allowed ones.
    fn add_joints(&mut self, constraints: &Constraints, all: &[usize]) -> Result<(), Flaw> {
        if !all.is_empty() && !self.covers(all) {
            self.joints.extend(CostAutomaton::new(constraints, all.to_vec())?);
        }
        if self.covers(all) {
            return Ok(());
        }
        let free: Constraints = all.iter().map(|i| (*i, without_rules(&constraints[i]))).collect();
        let letters = |member: &usize| free[member].own_automaton().0;
        for first in all {
            let alike: Members =
                all.iter().copied().filter(|i| letters(i) == letters(first)).collect();
            if alike[0] == *first && !self.covers(&alike) {
                self.joints.extend(CostAutomaton::new(&free, alike)?);
            }
        }
        Ok(())
    }
}

fn pairs_then_singles(members: &[usize]) -> Vec<Members> {
    let mut sets = Vec::new();
    for (place, &first) in members.iter().enumerate() {
        sets.extend(members[place + 1..].iter().map(|&second| vec![first, second]));
    }
    sets.extend(members.iter().map(|&member| vec![member]));
    sets
}

/// `constraint` with no rules, and with its range of values only if those are its letters.
fn without_rules(constraint: &Constraint) -> Constraint {
    let definition = constraint.function().definition();
    let values = constraint.given().values().filter(|_| definition.reads_values());
    let define = |given| Constraint::define(constraint.name(), definition.clone(), &given);
    Given::new(values, Vec::new()).and_then(define).unwrap_or_else(|_| constraint.clone())
}
