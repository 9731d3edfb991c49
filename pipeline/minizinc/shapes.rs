//! Which bounds to try on a suffix. A shape is only a proposal: `bounds` finds its constants.
//!
//! The invariants give most shapes. But a whole series may start in a way that a suffix cannot, so
//! a suffix has some bounds that no invariant shows: where a result is zero or positive, where it
//! can no longer reach some cycles, and along the edges of a face.

use std::collections::BTreeSet;

use tsinv_model::{Arc, Atom, Formula, StateId, Vector, WeightedAutomaton};

/// The guards of a bound, and the form that it bounds from below.
pub type Shape = (Vec<Atom>, Vector);

/// The faces and edges of a pair are searched in automata of up to this many states.
const MOST_STATES: usize = 200;
/// The largest sum of the coefficients of such a face, and of an edge.
const MOST_NORM: i64 = 100;

/// The shape of `invariant`. Its form is zero if it has no inequality.
pub fn shape(invariant: &Formula) -> Shape {
    let mut guards = invariant.atoms().to_vec();
    let last = guards.iter().rposition(|atom| atom.as_lower_bound().is_some());
    let forbidden = last.and_then(|place| guards.remove(place).as_lower_bound());
    (guards, forbidden.map_or(Vector::ZERO, |(form, _)| -form))
}

/// All shapes worth trying on `automaton`, which has this many `results` and these `invariants`.
pub fn all_shapes(
    automaton: &WeightedAutomaton,
    results: usize,
    invariants: &[Formula],
) -> Vec<Shape> {
    let units = || (1..=results).map(Vector::unit);
    let atoms = invariants.iter().flat_map(Formula::atoms);
    let forms = atoms.filter_map(|atom| Some(-atom.as_lower_bound()?.0));
    let forms = forms.chain(units().flat_map(|unit| [unit, -unit])).chain([Vector::ZERO]);
    let mut forms: BTreeSet<Vector> = forms.filter(|form| form.support().ne([0])).collect();
    let small_pair = results == 2 && automaton.states().len() <= MOST_STATES;
    if small_pair {
        forms.extend(automaton.states().flat_map(|state| inner_faces(automaton, state)));
    }

    let mut shapes: Vec<Shape> = forms.iter().map(|&form| (Vec::new(), form)).collect();
    for unit in units() {
        for (guards, form) in shapes.clone() {
            let with = |guard| ([&guards[..], &[guard]].concat(), form);
            shapes.push(with(Atom::at_least(unit, 1)));
            // With one of its results zero, a form is another form.
            shapes.extend((form.dot(unit) == 0).then(|| with(Atom::at_most(unit, 0))));
        }
    }
    if small_pair {
        let faces = forms.into_iter().filter(|&form| (1..=MOST_NORM).contains(&form.norm()));
        shapes.extend(faces.flat_map(|face| inner_edges(automaton, face)));
    }
    shapes.extend(invariants.iter().map(shape));
    shapes
}

/// The part of `automaton` that paths from `states` can use, with only the arcs that `keep` allows
/// and the endings that `ends` does.
fn part_from(
    automaton: &WeightedAutomaton,
    states: &[StateId],
    keep: impl Fn(&&Arc) -> bool,
    ends: impl Fn(StateId, Vector) -> bool,
) -> Option<WeightedAutomaton> {
    let starts = states.iter().map(|&state| (state, Vector::ZERO));
    let part = WeightedAutomaton::build(starts, |state, arcs| {
        let leaving = automaton.leaving(state).iter().filter(&keep);
        arcs.extend(leaving.map(|arc| (arc.letter, arc.to, arc.weight)));
        Ok(automaton.accepting(state).filter(|&weight| ends(state, weight)))
    });
    part.ok()
}

/// The forms that are bounded from `state` and not from the start: faces of the cone of the cycles
/// that it reaches. The cone of the cycles seen so far grows until none lies outside it.
fn inner_faces(automaton: &WeightedAutomaton, state: StateId) -> Vec<Vector> {
    let Some(part) = part_from(automaton, &[state], |_| true, |_, _| true) else {
        return Vec::new();
    };
    let mut cycles = Vec::from_iter(part.distances(-Vector::LENGTH).err());
    loop {
        let faces_with = |others: &[Vector]| -> BTreeSet<Vector> {
            let normals =
                cycles.iter().flat_map(|&a| others.iter().map(move |&b| a.cross(b).primitive()));
            let forms = normals.flat_map(|normal| [normal, -normal]);
            let small = forms.filter(|form| (1..=MOST_NORM).contains(&form.norm()));
            small.filter(|form| cycles.iter().all(|&cycle| form.dot(cycle) >= 0)).collect()
        };
        let mut faces = faces_with(&cycles);
        if faces.len() < 3 {
            // The cone is flat, and the axes give its sides.
            faces.extend(faces_with(&[0, 1, 2].map(Vector::unit)));
        }
        match faces.iter().find_map(|&face| part.distances(face).err()) {
            Some(outside) => cycles.push(outside),
            None => {
                return faces.into_iter().filter(|&f| automaton.distances(f).is_err()).collect();
            }
        }
    }
}

/// With no slack left on `face`, a path keeps to the arcs that cost none. From some states these
/// lead to fewer cycles than from others, which bounds a second form.
fn inner_edges(automaton: &WeightedAutomaton, face: Vector) -> Vec<Shape> {
    let Ok(floor) = automaton.distances(face) else { return Vec::new() };
    let free = |arc: &&Arc| face.dot(arc.weight) + floor[arc.to] == floor[arc.from];
    let edges_from = |states: &[StateId]| {
        let part = part_from(automaton, states, free, |q, weight| face.dot(weight) == floor[q]);
        part.map_or([None; 2], |part| [face, -face].map(|normal| edge(&part, normal)))
    };
    let outer = edges_from(&Vec::from_iter(automaton.states()));
    let shapes = automaton.states().flat_map(|state| {
        let inner = edges_from(&[state]).into_iter().filter(|edge| !outer.contains(edge));
        let guard = Atom::at_most(face, floor[state]);
        inner.flatten().filter(|form| form.norm() <= MOST_NORM).map(move |form| (vec![guard], form))
    });
    shapes.collect()
}

/// The form that is zero on the outermost cycle of `automaton` on one side, and negative on none.
/// All cycles lie in the plane with this `normal`, so turning to each one that is negative ends.
fn edge(automaton: &WeightedAutomaton, normal: Vector) -> Option<Vector> {
    let mut cycle = automaton.distances(-Vector::LENGTH).err()?;
    loop {
        let form = normal.cross(cycle).primitive();
        match automaton.distances(form) {
            Err(further) => cycle = further,
            Ok(_) => {
                // A multiple of the normal changes nothing in the plane, and removes a variable.
                let axis = normal.support().next()?;
                let normal = normal * normal[axis].signum();
                return Some((form * normal[axis] - normal * form[axis]).primitive());
            }
        }
    }
}
