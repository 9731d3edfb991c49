//! Linear bounds on the suffixes of any number of constraints, as costs on their joint automaton.
//!
//! Take the bound 2·peaks <= n - 1. Its slack, n - 1 - 2·peaks, is the number of letters that are
//! wasted: a rise or a fall that a peak needs costs 0, and any other letter costs 1. Whoever asks
//! for 11 peaks in 24 values can waste one letter. Once the prefix has, a solver removes every arc
//! that costs anything from all later places.
//!
//! So a bound is one equation: the costs along the path add up to the value of a form. Written for
//! each result alone, such equations also define the results.

use tsinv_checker::suffixes::{Flaw, Passage, check_costs};
use tsinv_model::internal::{Constraint, Letter, Signature};

use super::Members;
use super::forms::tightest_forms;
use super::group::may_have_arcs;
use crate::joint::{Joint, reduced_costs};

/// The most arcs in the automaton of a ledger. Each balance has a cost for every one.
const MOST_ARCS: usize = 3_000;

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

impl Ledger {
    /// The ledger of some `members` of `constraints`. It is `None` if they share no alphabet, or if
    /// their automaton is too large or has no arc.
    pub(super) fn new(constraints: &[Constraint], members: Members) -> Result<Option<Self>, Flaw> {
        let chosen: Vec<&Constraint> = members.iter().map(|&member| &constraints[member]).collect();
        let Some(joint) = small_joint(&chosen) else { return Ok(None) };
        let mut ledger = Self::without_balances(&joint, members);
        for result in 1..=joint.results() {
            let form = (0..=joint.results()).map(|axis| i64::from(axis == result)).collect();
            let balance = ledger.balance(form)?;
            ledger.balances.push(balance.ok_or(Flaw::Malformed("a result has no least value"))?);
        }
        for form in tightest_forms(&ledger.passages, ledger.states) {
            if let Some(balance) = ledger.balance(form)?
                && !ledger.balances.iter().any(|known| ledger.charge_alike(known, &balance))
            {
                ledger.balances.push(balance);
            }
        }
        Ok(Some(ledger))
    }

    fn without_balances(joint: &Joint, members: Members) -> Self {
        let (passages, letters) = joint.passages().into_iter().unzip();
        let (signature, states) = (joint.signature().clone(), joint.states().len());
        Self { members, signature, states, passages, letters, balances: Vec::new() }
    }

    /// The confirmed balance of `form`, or `None` if the form has no least value.
    fn balance(&self, form: Vec<i64>) -> Result<Option<Balance>, Flaw> {
        let Some((costs, potentials)) = reduced_costs(&self.passages, self.states, &form) else {
            return Ok(None);
        };
        check_costs(&self.passages, &form, &costs, &potentials)?;
        Ok(Some(Balance { form, costs }))
    }

    /// Whether, on the arcs, the costs of `new` are one multiple of those of `known`.
    fn charge_alike(&self, known: &Balance, new: &Balance) -> bool {
        let arcs = || (0..self.letters.len()).filter(|&place| self.letters[place].is_some());
        let total = |balance: &Balance| arcs().map(|a| i128::from(balance.costs[a])).sum::<i128>();
        let (known_total, new_total) = (total(known), total(new));
        let in_proportion = |arc: usize| {
            i128::from(known.costs[arc]) * new_total == i128::from(new.costs[arc]) * known_total
        };
        new_total == 0 || (known_total != 0 && arcs().all(in_proportion))
    }
}

fn small_joint(constraints: &[&Constraint]) -> Option<Joint> {
    let joint = may_have_arcs(constraints, MOST_ARCS).then(|| Joint::new(constraints))?;
    joint.ok().filter(|joint| (1..=MOST_ARCS).contains(&joint.arcs().len()))
}
