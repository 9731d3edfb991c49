//! Invariants made sharp for each arc of an automaton.
//!
//! An invariant speaks of whole series, which start in the initial state. What is left to read
//! after a prefix starts in some other state, and there the same inequality under the same guards
//! has another constant. That constant is the weight of a shortest path, in the automaton extended
//! with as much of each guard's form as decides the guard. The invariant only supplies the shape,
//! so a bound holds whatever the database says.

use std::collections::{BTreeSet, VecDeque};

use tsinv_model::{Arc, Atom, Budget, Limit, Numbering, Vector, WeightedAutomaton};

use super::shapes::Shape;

/// The constant of an arc on which the form has no lower bound.
pub const UNBOUNDED: i64 = i64::MIN;
/// The constant of an arc after which the guards cannot hold.
pub const IMPOSSIBLE: i64 = i64::MAX;

/// On a path that starts with arc `a` and whose weight meets the guards, `form >= least[a]`.
#[derive(Debug)]
pub struct Bound {
    pub guards: Vec<Atom>,
    pub form: Vector,
    pub least: Vec<i64>,
}

/// The bounds in these `shapes` that say more than simpler ones do. A shape that takes too much
/// work is left out.
pub fn bounds(automaton: &WeightedAutomaton, shapes: impl Iterator<Item = Shape>) -> Vec<Bound> {
    let mut shapes: Vec<Shape> = BTreeSet::from_iter(shapes).into_iter().collect();
    shapes.sort_by_key(|(guards, form)| (guards.len(), form.norm()));
    let mut kept: Vec<Bound> = Vec::new();
    for new in shapes.iter().filter_map(|(guards, form)| bound(automaton, guards, *form).ok()) {
        let wider = |old: &&Bound| old.guards.iter().all(|guard| new.guards.contains(guard));
        let known = |(arc, &least): (usize, &i64)| {
            let says = |old: &Bound| old.form == new.form && old.least[arc] >= least;
            least == UNBOUNDED
                || kept.iter().filter(wider).any(|old| old.least[arc] == IMPOSSIBLE || says(old))
        };
        if !new.least.iter().enumerate().all(known) {
            kept.push(new);
        }
    }
    kept
}

/// Follows a guard along a path from its end to its start, in a finite memory.
struct Tracker {
    guard: Atom,
    /// 1 or -1: the form times this has a lower bound.
    sign: i64,
    /// The least value of the signed form from each state. The memory is the excess over it,
    /// which never falls as the path grows. For a congruence it is the residue, and these are 0.
    floor: Vec<i64>,
    /// An excess from which the form is past the guard's constant in every state.
    cap: i64,
}

impl Tracker {
    /// `None` if the guard's form is unbounded both ways.
    fn new(automaton: &WeightedAutomaton, guard: Atom) -> Option<Self> {
        let (sign, floor) = match guard.relation().modulus() {
            Some(_) => (1, vec![0; automaton.states().len()]),
            None => [1, -1]
                .into_iter()
                .find_map(|sign| Some((sign, automaton.distances(guard.form() * sign).ok()?)))?,
        };
        let cap = (sign * guard.relation().constant() + 1 - floor.iter().min()?).max(0);
        Some(Self { guard, sign, floor, cap })
    }

    /// The memory for a path from `state` that weighs `weight` more than one of signed `value`.
    fn memory(&self, state: usize, weight: Vector, value: i64) -> i64 {
        let excess = value + self.sign * self.guard.form().dot(weight) - self.floor[state];
        self.guard.relation().modulus().map_or(excess.min(self.cap), |m| excess.rem_euclid(m))
    }

    fn prepend(&self, arc: &Arc, memory: i64) -> i64 {
        self.memory(arc.from, arc.weight, memory + self.floor[arc.to])
    }

    fn holds(&self, state: usize, memory: i64) -> bool {
        self.guard.relation().holds(self.sign * (memory + self.floor[state]))
    }
}

/// The sharpest bound on `form` under those of `guards` that can be tracked. The length of a path
/// counts the values that it reads, as that of a whole series does.
fn bound(automaton: &WeightedAutomaton, guards: &[Atom], form: Vector) -> Result<Bound, Limit> {
    let trackers: Vec<_> = guards.iter().filter_map(|&g| Tracker::new(automaton, g)).collect();
    let arcs = automaton.arcs();
    let mut entering = vec![Vec::new(); automaton.states().len()];
    arcs.iter().enumerate().for_each(|(index, arc)| entering[arc.to].push(index));
    let first_value = Vector::LENGTH * automaton.initial().first().map_or(0, |start| start.1[0]);

    // The extended automaton, backwards: for each node, its arcs and the nodes that they leave.
    let mut budget = Budget::new(3_000_000);
    let mut nodes = Numbering::default();
    let mut distance = Vec::new();
    for state in automaton.states() {
        if let Some(weight) = automaton.accepting(state).map(|weight| weight + first_value) {
            let memory: Vec<i64> = trackers.iter().map(|t| t.memory(state, weight, 0)).collect();
            nodes.id((state, memory))?;
            distance.push(form.dot(weight));
        }
    }
    let mut queue: VecDeque<usize> = (0..distance.len()).collect();
    let (mut edges, mut guarded) = (Vec::new(), Vec::new());
    while let Some((_, (state, memory))) = nodes.visit() {
        budget.spend(entering[state].len())?;
        guarded.push(trackers.iter().zip(&memory).all(|(t, &memory)| t.holds(state, memory)));
        let back = entering[state].iter().map(|&index| {
            let memory = trackers.iter().zip(&memory).map(|(t, &m)| t.prepend(&arcs[index], m));
            Ok((index, nodes.id((arcs[index].from, memory.collect()))?))
        });
        edges.push(back.collect::<Result<Vec<_>, Limit>>()?);
    }

    // Bellman-Ford. A distance this far down is taken for unbounded, which only weakens a bound.
    let costs: Vec<i64> = arcs.iter().map(|arc| form.dot(arc.weight)).collect();
    let bottom = -32 * costs.iter().chain(&distance).map(|cost| cost.abs()).max().unwrap_or(0);
    let mut least = vec![IMPOSSIBLE; arcs.len()];
    distance.resize(edges.len(), IMPOSSIBLE);
    while let Some(node) = queue.pop_front() {
        budget.spend(edges[node].len())?;
        for &(index, earlier) in &edges[node] {
            let longer = distance[node].checked_add(costs[index]).filter(|&sum| sum >= bottom);
            let longer = longer.unwrap_or(UNBOUNDED);
            if guarded[earlier] {
                least[index] = least[index].min(longer);
            }
            if longer < distance[earlier] {
                distance[earlier] = longer;
                queue.push_back(earlier);
            }
        }
    }
    if form == Vector::ZERO {
        least.iter_mut().filter(|least| **least == 0).for_each(|least| *least = UNBOUNDED);
    }
    Ok(Bound { guards: trackers.iter().map(|tracker| tracker.guard).collect(), form, least })
}
