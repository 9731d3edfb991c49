//! The simple circuits of a digraph. Parallel arcs with one weight count as one.

use std::collections::BTreeMap;

use tsinv_model::internal::{Budget, Limit, StateId, Vector, WeightedAutomaton};

/// The steps that keeping one more weight costs, which bounds their memory.
const WEIGHT_STEPS: usize = 100;

/// The weights of the simple circuits of `digraph`, each with the number of circuits that have it.
pub fn circuits(
    digraph: &WeightedAutomaton,
    budget: &mut Budget,
) -> Result<BTreeMap<Vector, i64>, Limit> {
    let distinct = |state: StateId| {
        let mut arcs: Vec<_> =
            digraph.leaving(state).iter().map(|arc| (arc.to, arc.weight)).collect();
        arcs.sort_unstable();
        arcs.dedup();
        arcs
    };
    let leaving: Vec<Vec<(StateId, Vector)>> = digraph.states().map(distinct).collect();
    let mut found = BTreeMap::new();
    // Each circuit is met once, from its least state.
    for root in digraph.states() {
        let mut free = returning(&leaving, root, budget)?;
        // Each entry is a state, how many of its arcs were tried, and the weight up to it.
        let mut path = vec![(root, 0, Vector::ZERO)];
        while let Some((state, tried, weight)) = path.pop() {
            budget.spend(1)?;
            free[state] = tried == leaving[state].len();
            let Some(&(to, step)) = leaving[state].get(tried) else { continue };
            path.push((state, tried + 1, weight));
            if to == root {
                let count = found.entry(weight + step).or_insert(0);
                *count += 1;
                if *count == 1 {
                    budget.spend(WEIGHT_STEPS)?;
                }
            } else if free[to] {
                path.push((to, 0, weight + step));
            }
        }
    }
    Ok(found)
}

/// The states from which `root` can be reached without passing a lesser one.
fn returning(
    leaving: &[Vec<(StateId, Vector)>],
    root: StateId,
    budget: &mut Budget,
) -> Result<Vec<bool>, Limit> {
    let mut returns = vec![false; leaving.len()];
    returns[root] = true;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        budget.spend(leaving.len())?;
        for state in (root..leaving.len()).rev() {
            if !returns[state] && leaving[state].iter().any(|arc| returns[arc.0]) {
                (returns[state], changed) = (true, true);
            }
        }
    }
    Ok(returns)
}
