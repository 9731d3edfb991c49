//! Regrets: how many letters a transition wastes, against the quickest way to a greater result.
//!
//! If each unit of the result needs `rate` letters, a transition costs one letter less `rate` times
//! what it gains. Its regret is that cost reduced by the cheapest ways to the next discovery. For
//! `nb` this gives the paper's decoration table. For `sum_width`, letters in the potential register
//! cost nothing until it is dropped, so one more register holds their regret meanwhile.

use tsinv_model::internal::{Budget, RegisterAutomaton, Transition, Update, Vector};

/// The registers of a loss automaton.
pub const NAMES: [&str; 4] = ["C", "D", "R", "E"];
/// The register of the letters since the last discovery.
pub const SINCE: usize = 0;
/// That of the regrets since then.
pub const RECENT: usize = 1;
/// That of the regrets before it.
pub const SETTLED: usize = 2;
/// That of the regret of dropping the potential register, if there is one.
pub const AT_STAKE: usize = 3;

/// A period of up(n): so many more values allow so much more result.
#[derive(Clone, Copy, Debug)]
pub struct Rate(pub Vector);

impl Rate {
    /// The letters that `gain` units of the result need, if that is a whole number.
    pub fn letters(self, gain: i64) -> Option<i64> {
        let (length, result) = (self.0[0], self.0[1]);
        (result != 0 && gain * length % result == 0).then(|| gain * length / result)
    }

    /// The letter that `transition` takes, less those that its gain needs.
    pub fn cost(self, transition: &Transition) -> Option<i64> {
        Some(1 - self.letters(transition.updates.iter().map(|update| update.constant).sum())?)
    }
}

/// Whether `transition` adds a constant to the main register, which is the last.
pub fn discovers(transition: &Transition) -> bool {
    transition.updates.last().is_some_and(|main| main.constant > 0)
}

/// Whether `source` starts at zero and has one potential register at most, which each discovery,
/// and nothing else, empties into the result.
pub fn is_plain(source: &RegisterAutomaton) -> bool {
    let empties_on_discovery = |t: &Transition| match &t.updates[..] {
        [_] => true,
        [potential, main] if discovers(t) => main.coefficients[0] == 1 && potential.constant == 0,
        [_, main] => main.coefficients[0] == 0,
        _ => false,
    };
    source.registers.iter().all(|register| register.initial == 0)
        && source.transitions.iter().all(empties_on_discovery)
}

/// The decoration table: the updates for a `transition` with this `regret`, after which the
/// cheapest way to a discovery costs `ahead`.
pub fn decoration(
    transition: &Transition,
    registers: usize,
    regret: i64,
    ahead: i64,
    rate: Rate,
) -> Option<Vec<Update>> {
    let sum = |added: &[usize], constant| Update::sum(registers, added, constant);
    let (dropped, staked) = match &transition.updates[..] {
        [potential, _] => (potential.coefficients[0] == 0, rate.letters(potential.constant)?),
        _ => (false, 0),
    };
    let mut updates = if discovers(transition) {
        vec![sum(&[], 0), sum(&[], ahead), sum(&[SETTLED, RECENT], regret), sum(&[], 0)]
    } else if dropped {
        let recent = sum(&[RECENT, AT_STAKE], regret);
        vec![sum(&[SINCE], 1), recent, sum(&[SETTLED], 0), sum(&[], staked)]
    } else {
        vec![sum(&[SINCE], 1), sum(&[RECENT], regret), sum(&[SETTLED], 0), sum(&[AT_STAKE], staked)]
    };
    updates.truncate(registers);
    Some(updates)
}

/// For each state, the least cost of a path that ends with a discovery, or 0 if there is no such
/// path. `None` if a cycle has negative cost.
pub fn cheapest_discoveries(source: &RegisterAutomaton, rate: Rate) -> Option<Vec<i64>> {
    let lesser = |a: Option<i64>, b: Option<i64>| a.into_iter().chain(b).min();
    let mut ahead: Vec<Option<i64>> = vec![None; source.states.len()];
    let mut budget = Budget::for_automaton();
    for _ in 0..=source.states.len() {
        budget.spend(source.transitions.len()).ok()?;
        let before = ahead.clone();
        for t in &source.transitions {
            let (cost, rest) = (rate.cost(t)?, lesser(discovers(t).then_some(0), ahead[t.to]));
            ahead[t.from] = lesser(ahead[t.from], rest.map(|rest| cost + rest));
        }
        if ahead == before {
            return Some(ahead.into_iter().map(Option::unwrap_or_default).collect());
        }
    }
    None
}
