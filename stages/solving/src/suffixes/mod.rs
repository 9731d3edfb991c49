//! Bounds on what the rest of a series can add to the results.
//!
//! An invariant speaks of a whole series, so a search from left to right learns nothing from it
//! until the end. A bound on the *suffix*, the part still to be read, stops the search as soon as
//! its prefix leaves no way to the results. There are two kinds:
//!
//! - A [`Group`] is one or two constraints, with many bounds, also under guards. It leaves a search
//!   hardly a wrong step, but there is one for each pair.
//! - A [`Ledger`] is any number of constraints on their joint automaton, with linear bounds that
//!   may tie many results together. Its size hardly grows with their number.
//!
//! The rules of [`tsinv_checker::suffixes`] have confirmed every bound in a [`Plan`].

mod bounds;
mod forms;
mod group;
mod ledger;
mod shapes;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use tsinv_checker::suffixes::Flaw;
use tsinv_model::internal::{Constraint, Formula, Given, Signature};

pub use group::Group;
pub use ledger::{Balance, Ledger};

/// Up to this many constraints, each pair has a group.
const MOST_PAIRED: usize = 4;

/// Some constraints, by their places in a list, in rising order.
pub type Members = Vec<usize>;

/// The automata on which a solver should bound the suffixes of some constraints. A constraint is in
/// none of them if its automaton is too large.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// The groups.
    pub groups: Vec<Group>,
    /// The ledgers.
    pub ledgers: Vec<Ledger>,
}

impl Plan {
    /// The plan for `constraints`, which assume the same. The `invariants` of some of them suggest
    /// what to bound, and need not be true. An error is a fault in this crate.
    pub fn new(
        constraints: &[Constraint],
        invariants: &BTreeMap<Members, Vec<Formula>>,
    ) -> Result<Self, Flaw> {
        let mut plan = Self::default();
        if constraints.len() <= MOST_PAIRED {
            plan.add_groups(constraints, invariants)?;
        }
        plan.add_ledgers(constraints)?;
        Ok(plan)
    }

    /// Whether one of the automata has the results of all `members`.
    pub fn covers(&self, members: &[usize]) -> bool {
        let groups = self.groups.iter().map(|group| &group.members);
        let mut sets = groups.chain(self.ledgers.iter().map(|ledger| &ledger.members));
        sets.any(|set| members.iter().all(|member| set.contains(member)))
    }

    /// Adds a group for each pair that can have one, and then for each constraint that is left.
    fn add_groups(
        &mut self,
        constraints: &[Constraint],
        invariants: &BTreeMap<Members, Vec<Formula>>,
    ) -> Result<(), Flaw> {
        for first in 0..constraints.len() {
            for second in first + 1..constraints.len() {
                self.groups.extend(Group::new(constraints, vec![first, second], invariants)?);
            }
        }
        for member in 0..constraints.len() {
            if !self.covers(&[member]) {
                self.groups.extend(Group::new(constraints, vec![member], invariants)?);
            }
        }
        Ok(())
    }

    /// Adds one ledger for all `constraints`, unless a group has them all. If that is too large, or
    /// they share no alphabet, those that are written in the same letters get one that knows nothing
    /// of the rules. What holds of all series holds of the allowed ones.
    fn add_ledgers(&mut self, constraints: &[Constraint]) -> Result<(), Flaw> {
        let all: Members = (0..constraints.len()).collect();
        if !self.covers(&all) {
            self.ledgers.extend(Ledger::new(constraints, all.clone())?);
        }
        if self.covers(&all) {
            return Ok(());
        }
        let free: Vec<Constraint> = constraints.iter().map(without_rules).collect();
        let letters = |member: usize| -> &Signature { free[member].unrestricted().0 };
        for &first in &all {
            let alike: Members =
                all.iter().copied().filter(|&i| letters(i) == letters(first)).collect();
            if alike[0] == first && !self.covers(&alike) {
                self.ledgers.extend(Ledger::new(&free, alike)?);
            }
        }
        Ok(())
    }
}

/// `constraint` with no rules, and with its range of values only if those are its letters.
fn without_rules(constraint: &Constraint) -> Constraint {
    let reads_values = constraint.unrestricted().0.arity == 1;
    let values = constraint.given().values().filter(|_| reads_values);
    let (name, definition) = (constraint.name(), constraint.definition().clone());
    let free = Given::new(values, Vec::new()).and_then(|g| Constraint::under(name, definition, &g));
    free.unwrap_or_else(|_| constraint.clone())
}
