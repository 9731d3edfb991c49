//! Which bounds to try on a suffix. A shape is only a proposal: `bounds` finds its constants.
//!
//! The invariants give most shapes. But a whole series may start in a way that a suffix cannot, so
//! a suffix has some bounds that no invariant shows: where a result is zero or positive, where it
//! can no longer reach some cycles, and along the edges of a face.

use std::collections::BTreeSet;

use tsinv_model::internal::{Arc, Atom, Budget, Formula, StateId, Vector, WeightedAutomaton};
use tsinv_synthesis::faces;

/// The faces and edges of a pair are searched in automata of up to this many states.
const MOST_STATES: usize = 200;
/// The largest sum of the coefficients of such a face, and of an edge.
const MOST_NORM: i64 = 100;

/// A bound without its constants.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    /// What must hold of a suffix.
    pub guards: Vec<Atom>,
    /// The form to bound from below. If it is zero, the bound says where the guards cannot hold.
    pub form: Vector,
}

impl Shape {
    /// The shape of `invariant`: its last inequality, under its other atoms.
    fn of(invariant: &Formula) -> Self {
        let mut guards = invariant.atoms().to_vec();
        let last = guards.iter().rposition(|atom| atom.as_lower_bound().is_some());
        let forbidden = last.and_then(|place| guards.remove(place).as_lower_bound());
        Self { guards, form: forbidden.map_or(Vector::ZERO, |(form, _)| -form) }
    }

    fn under(&self, guard: Atom) -> Self {
        Self { guards: [&self.guards[..], &[guard]].concat(), form: self.form }
    }
}

/// All shapes worth trying on `automaton`, which has this many `results` and these `invariants`.
pub fn all_shapes(
    automaton: &WeightedAutomaton,
    results: usize,
    invariants: &[Formula],
) -> BTreeSet<Shape> {
    let mut forms = known_forms(results, invariants);
    let mut shapes: BTreeSet<Shape> = invariants.iter().map(Shape::of).collect();
    if results == 2 && automaton.states().len() <= MOST_STATES {
        forms.extend(automaton.states().flat_map(|state| inner_faces(automaton, state)));
        for &face in forms.iter().filter(|form| (1..=MOST_NORM).contains(&form.norm())) {
            shapes.extend(inner_edges(automaton, face));
        }
    }
    shapes.extend(forms.into_iter().flat_map(|form| by_zero_results(form, results)));
    shapes
}

/// The forms that `invariants` bound, each result in both directions, and zero.
fn known_forms(results: usize, invariants: &[Formula]) -> BTreeSet<Vector> {
    let mut forms = BTreeSet::from([Vector::ZERO]);
    for atom in invariants.iter().flat_map(Formula::atoms) {
        forms.extend(atom.as_lower_bound().map(|(forbidden, _)| -forbidden));
    }
    forms.extend((1..=results).map(Vector::unit).flat_map(|unit| [unit, -unit]));
    // A solver knows the length of each suffix.
    forms.retain(|form| form.support().ne([0]));
    forms
}

/// The shapes of `form` in which each result is zero, is positive, or is free.
fn by_zero_results(form: Vector, results: usize) -> Vec<Shape> {
    let mut shapes = vec![Shape { guards: Vec::new(), form }];
    for result in (1..=results).map(Vector::unit) {
        for shape in shapes.clone() {
            shapes.push(shape.under(Atom::at_least(result, 1)));
            // With one of its own results zero, a form is another form.
            if form.dot(result) == 0 {
                shapes.push(shape.under(Atom::at_most(result, 0)));
            }
        }
    }
    shapes
}

/// The part of `automaton` that paths from `states` can use, with only the arcs that `keep` allows
/// and the endings that `ends` does.
fn part_from(
    automaton: &WeightedAutomaton,
    states: &[StateId],
    keep: impl Fn(&&Arc) -> bool,
    ends: impl Fn(StateId, Vector) -> bool,
) -> WeightedAutomaton {
    let starts = states.iter().map(|&state| (state, Vector::ZERO));
    let part = WeightedAutomaton::build(starts, |state, arcs| {
        let leaving = automaton.leaving(state).iter().filter(&keep);
        arcs.extend(leaving.map(|arc| (arc.letter, arc.to, arc.weight)));
        Ok(automaton.accepting(state).filter(|&weight| ends(state, weight)))
    });
    part.expect("a part is within the limits of the whole")
}

/// The forms that are bounded from `state` and not from the start: faces of the cone of the cycles
/// that it reaches. After a first rise, for one, every fall lies in a peak.
fn inner_faces(automaton: &WeightedAutomaton, state: StateId) -> Vec<Vector> {
    let part = part_from(automaton, &[state], |_| true, |_, _| true);
    let mut found = faces(&part, 2, &mut Budget::for_automaton()).unwrap_or_default();
    found.retain(|&face| face.norm() <= MOST_NORM && automaton.distances(face).is_err());
    found
}

/// With no slack left on `face`, a path keeps to the arcs that cost none. From some states these
/// lead to fewer cycles than from others, which bounds a second form.
fn inner_edges(automaton: &WeightedAutomaton, face: Vector) -> Vec<Shape> {
    let Ok(floor) = automaton.distances(face) else { return Vec::new() };
    let free_arc = |arc: &&Arc| face.dot(arc.weight) + floor[arc.to] == floor[arc.from];
    let free_end = |state: StateId, weight| face.dot(weight) == floor[state];
    let edges_from =
        |states: &[StateId]| edges(&part_from(automaton, states, free_arc, free_end), face);

    let outer = edges_from(&Vec::from_iter(automaton.states()));
    let mut shapes = Vec::new();
    for state in automaton.states() {
        for form in edges_from(&[state]).into_iter().filter(|edge| !outer.contains(edge)) {
            shapes.push(Shape { guards: vec![Atom::at_most(face, floor[state])], form });
        }
    }
    shapes
}

/// The edges of the cone of `flat`, whose cycles all lie in the plane of `face`. A multiple of the
/// face changes nothing in that plane, so each is written without the face's first variable.
fn edges(flat: &WeightedAutomaton, face: Vector) -> BTreeSet<Vector> {
    let has_cycle = flat.distances(-Vector::LENGTH).is_err();
    let Some(axis) = face.support().next().filter(|_| has_cycle) else { return BTreeSet::new() };
    let normal = face * face[axis].signum();
    let sides = faces(flat, 2, &mut Budget::for_automaton()).unwrap_or_default();
    let reduced =
        sides.into_iter().map(|side| (side * normal[axis] - normal * side[axis]).primitive());
    // A form that grows on every cycle is no edge: it only says that the cone is not a whole line.
    let touches = |form: &Vector| flat.distances(*form * (MOST_NORM + 1) - Vector::LENGTH).is_err();
    reduced.filter(|form| (1..=MOST_NORM).contains(&form.norm())).filter(touches).collect()
}
