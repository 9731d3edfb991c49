//! The congruences that the cycles of an automaton keep.
//!
//! If every cycle adds a multiple of m to a form, then the form has only as many residues modulo m
//! as the paths without cycles give it. A hole far from every face can only be explained that way.

use tsinv_model::internal::{Atom, StateId, Vector, WeightedAutomaton, gcd};

/// The largest coefficient in the form of a congruence.
const MAX_COEFFICIENT: i64 = 3;
/// The largest modulus.
const MAX_MODULUS: i64 = 1024;

/// Congruences that hold at `point` and that no cycle of `automaton` changes, simplest first. Then
/// those that the cycles of one component keep, if they alone span as much as all cycles do.
pub fn congruences(automaton: &WeightedAutomaton, results: usize, point: Vector) -> Vec<Atom> {
    let components = cycle_lattices(automaton);
    let all = components.concat();
    let widest = components.iter().filter(|cycles| rank(cycles) == rank(&all));
    let (forms, mut atoms) = (small_forms(results), Vec::new());
    for cycles in [&all].into_iter().chain(widest) {
        for &form in &forms {
            let modulus = cycles.iter().fold(0, |modulus, &cycle| gcd(modulus, form.dot(cycle)));
            if (2..=MAX_MODULUS).contains(&modulus) {
                let atom = Atom::congruent(form, modulus, form.dot(point));
                if !atoms.contains(&atom) {
                    atoms.push(atom);
                }
            }
        }
    }
    atoms
}

/// One primitive form of each direction with small coefficients, simplest first.
fn small_forms(results: usize) -> Vec<Vector> {
    let mut forms = vec![Vector::ZERO];
    for axis in 0..=results {
        let shorter = std::mem::take(&mut forms);
        for coefficient in -MAX_COEFFICIENT..=MAX_COEFFICIENT {
            forms.extend(shorter.iter().map(|&form| form + Vector::unit(axis) * coefficient));
        }
    }
    forms.retain(|&form| form > Vector::ZERO && form.content() == 1);
    forms.sort_unstable_by_key(|&form| (form.norm(), form));
    forms
}

/// The dimension of the space that `vectors` span, over n and two results.
fn rank(vectors: &[Vector]) -> usize {
    let Some(&first) = vectors.first() else { return 0 };
    let mut normals = vectors.iter().map(|&other| first.cross(other));
    let Some(normal) = normals.find(|&normal| normal != Vector::ZERO) else { return 1 };
    if vectors.iter().all(|&other| normal.checked_dot(other) == Some(0)) { 2 } else { 3 }
}

/// For each strongly connected component, vectors that generate the same lattice as its cycles.
/// Lists that are empty, or the same as another, are left out.
///
/// Kosaraju's second search walks each component backwards. It gives each state the weight of a
/// path to the component's root, and each arc that disagrees with those weights closes a cycle.
fn cycle_lattices(automaton: &WeightedAutomaton) -> Vec<Vec<Vector>> {
    let mut entering = vec![Vec::new(); automaton.states().len()];
    automaton.arcs().iter().for_each(|arc| entering[arc.to].push(arc));
    let mut to_root: Vec<Option<(StateId, Vector)>> = vec![None; entering.len()];
    let mut lattices = Vec::new();
    for root in finishing_order(automaton).into_iter().rev() {
        if to_root[root].is_some() {
            continue;
        }
        to_root[root] = Some((root, Vector::ZERO));
        let (mut pending, mut cycles) = (vec![(root, Vector::ZERO)], Vec::new());
        while let Some((state, rest)) = pending.pop() {
            for arc in &entering[state] {
                let weight = arc.weight + rest;
                match to_root[arc.from] {
                    None => {
                        to_root[arc.from] = Some((root, weight));
                        pending.push((arc.from, weight));
                    }
                    Some((own, known)) if own == root && known != weight => {
                        cycles.push(weight - known)
                    }
                    Some(_) => {}
                }
            }
        }
        cycles.sort_unstable();
        cycles.dedup();
        if !cycles.is_empty() {
            lattices.push(cycles);
        }
    }
    lattices.sort_unstable();
    lattices.dedup();
    lattices
}

/// The states in the order in which a depth-first search is done with them.
fn finishing_order(automaton: &WeightedAutomaton) -> Vec<StateId> {
    let (mut seen, mut order) = (vec![false; automaton.states().len()], Vec::new());
    for root in automaton.states() {
        let mut stack = Vec::new();
        if !std::mem::replace(&mut seen[root], true) {
            stack.push((root, automaton.leaving(root).iter()));
        }
        while let Some((state, arcs)) = stack.last_mut() {
            if let Some(arc) = arcs.find(|arc| !seen[arc.to]) {
                seen[arc.to] = true;
                stack.push((arc.to, automaton.leaving(arc.to).iter()));
            } else {
                order.push(*state);
                stack.pop();
            }
        }
    }
    order
}
