//! Linear bounds on the suffixes of any number of constraints, as costs on their joint automaton.
//!
//! Take the bound 2·peaks <= n - 1. Its slack, n - 1 - 2·peaks, is the number of letters that are
//! wasted: a rise or a fall that a peak needs costs 0, and any other letter costs 1. Whoever asks
//! for 11 peaks in 24 values can waste one letter. Once the prefix has, a solver removes every arc
//! that costs anything from all later places.
//!
//! So a bound is one equation: the reduced costs along the path add up to the value of a form.
//! Written for each result alone, such equations also define the results.

use tsinv_checker::suffixes::{Flaw, reduced_costs};
use tsinv_model::internal::{Form, Joint, Linear};

use super::forms::tightest_forms;
use super::members::{Constraints, Members, small_joint};

/// The most arcs in the automaton. Each form has a cost for every one.
const MOST_ARCS: usize = 3_000;

/// The joint automaton of some constraints, and the confirmed costs of some forms on it.
#[derive(Debug)]
pub struct CostAutomaton {
    /// Its constraints. Result i is that of the i-th.
    pub members: Members,
    /// Their automaton.
    pub joint: Joint,
    /// Each form, with the reduced cost of each of the automaton's weights. First comes a form for
    /// each result, then those that only help a search.
    pub costs: Vec<(Form, Vec<i64>)>,
}

impl CostAutomaton {
    /// That of some `members` of `constraints`, if their joint automaton is small.
    pub(super) fn new(constraints: &Constraints, members: Members) -> Result<Option<Self>, Flaw> {
        let Some(joint) = small_joint(constraints, &members, MOST_ARCS) else { return Ok(None) };
        let mut all = Vec::new();
        for (axis, member) in (1..).zip(&members) {
            // A result may fall without end, but not below its baseline.
            let form = Form::unit(axis).with(0, -constraints[member].baseline().slope);
            let costs = costs(&joint, &form)?;
            all.push((form, costs.ok_or(Flaw::Malformed("a result has no least value"))?));
        }
        let first_arc = joint.automaton().initial().len();
        let arcs = first_arc..first_arc + joint.automaton().arcs().len();
        let on_arcs = |costs: &[i64]| Form::from_slice(&costs[arcs.clone()]).primitive();
        // Costs that are a multiple of others on the arcs prune nothing more.
        let mut seen = Vec::from_iter(all.iter().map(|(_, costs)| on_arcs(costs)));
        seen.push(Form::default());
        for form in tightest_forms(&joint) {
            if let Some(costs) = costs(&joint, &form)?.filter(|c| !seen.contains(&on_arcs(c))) {
                seen.push(on_arcs(&costs));
                all.push((form, costs));
            }
        }
        Ok(Some(Self { members, joint, costs: all }))
    }
}

/// The confirmed costs of `form`, or `None` if it has no least value. Each is charged as early as it
/// can be: the potential of a state is the least that a suffix from it adds.
fn costs(joint: &Joint, form: &Form) -> Result<Option<Vec<i64>>, Flaw> {
    let paths = joint.automaton().shortest_paths(|weight| form.checked_dot(weight)).ok();
    paths.map(|paths| reduced_costs(joint.automaton(), form, &paths.distances)).transpose()
}
