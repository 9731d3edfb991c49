//! One or two constraints on one automaton, with all that is worth knowing of its suffixes.

use std::collections::{BTreeMap, VecDeque};

use tsinv_checker::suffixes::{Bound, Flaw, check_ways};
use tsinv_model::internal::{Alphabet, Formula, Signature, Vector, WeightedAutomaton};

use super::bounds::bounds;
use super::members::{Constraints, Members, small_joint};
use super::shapes::all_shapes;
use crate::machine::Machine;

/// The most arcs in the automaton of a group. Each bound has a constant for every one.
const MOST_ARCS: usize = 1_000;

/// The product of some constraints on the allowed series, and confirmed claims on its suffixes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Group {
    /// Its constraints. Result i is that of the i-th.
    pub members: Members,
    /// The letters that it reads.
    #[doc(hidden)]
    pub alphabet: Alphabet,
    /// The same, as they are written.
    pub signature: Signature,
    /// The automaton that the claims speak of.
    pub automaton: WeightedAutomaton,
    /// Its deterministic form, whose registers hold the weight of a prefix.
    pub machine: Machine,
    /// For each state, the weight of a shortest prefix that leads to it. A suffix behind that
    /// prefix is an allowed series, so every invariant applies to their sum.
    pub ways: Vec<Vector>,
    /// The bounds with a constant for each arc.
    pub bounds: Vec<Bound>,
}

impl Group {
    /// The group of some `members` of `constraints`. It is `None` if their automaton is not small,
    /// or if a feature reads values: the bounds take every gain for a natural number.
    pub(super) fn new(
        constraints: &Constraints,
        members: Members,
        invariants: &BTreeMap<Members, Vec<Formula>>,
    ) -> Result<Option<Self>, Flaw> {
        let mut measures = members.iter().filter_map(|member| constraints[member].measure());
        let counts = measures.all(|measure| !measure.feature.reads_values());
        let joint = counts.then(|| small_joint::<Vector>(constraints, &members, MOST_ARCS));
        let Some(joint) = joint.flatten() else { return Ok(None) };
        let (alphabet, automaton) = (joint.alphabet().clone(), joint.automaton().clone());
        let Ok(machine) = Machine::new(&automaton, alphabet.names().len()) else { return Ok(None) };
        let ways = shortest_ways(&automaton);
        check_ways(&automaton, &ways)?;
        let signature = alphabet.signature().clone();
        let mut group =
            Self { members, alphabet, signature, automaton, machine, ways, bounds: Vec::new() };

        let mut known = Vec::new();
        for (part, formulas) in invariants {
            if let Some(places) = group.places(part) {
                known.extend(formulas.iter().map(|formula| formula.embed(&places)));
            }
        }
        let shapes = all_shapes(&group.automaton, group.members.len(), &known);
        group.bounds = bounds(&group.automaton, shapes)?;
        Ok(Some(group))
    }

    /// The places of `part` among the members, if it has no others.
    pub fn places(&self, part: &[usize]) -> Option<Vec<usize>> {
        part.iter().map(|member| self.members.iter().position(|own| own == member)).collect()
    }
}

/// For each state, the least weight of a prefix that leads to it, by length first.
fn shortest_ways(automaton: &WeightedAutomaton) -> Vec<Vector> {
    let mut ways: Vec<Option<Vector>> = vec![None; automaton.states().len()];
    let mut queue = VecDeque::from_iter(automaton.initial().iter().copied());
    while let Some((state, weight)) = queue.pop_front() {
        if ways[state].is_none_or(|known| weight < known) {
            ways[state] = Some(weight);
            queue.extend(automaton.leaving(state).iter().map(|arc| (arc.to, weight + arc.weight)));
        }
    }
    ways.into_iter().map(|way| way.expect("every state is reachable")).collect()
}
