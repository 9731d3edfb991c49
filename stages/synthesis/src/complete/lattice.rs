//! The congruences that the cycles of an automaton keep.
//!
//! If every cycle adds a multiple of m to a form, then the form has only as many residues modulo m
//! as the paths without cycles give it. A hole far from every face can only be explained that way.
//!
//! A path passes a *chain* of strongly connected components, and can take only their cycles. Let a
//! series be level before and after its one plain, with the cycle (1, 0) in (n, surface). A plain of
//! height 2 adds the cycle (1, 2), so that chain keeps the surface modulo 2, and a plain of height 3
//! keeps it modulo 3. Any other surface needs height 1, and is then less than n.

use std::collections::BTreeSet;

use tsinv_model::internal::{Atom, Basis, DIMENSION, StateId, Vector, WeightedAutomaton};

/// The largest modulus.
const MAX_MODULUS: i64 = 1024;

/// Congruences that hold at `point`, and that the cycles of `automaton` keep. Then those that the
/// cycles of one chain keep, if they alone span as much as all cycles do.
pub fn congruences(automaton: &WeightedAutomaton, results: usize, point: Vector) -> Vec<Atom> {
    let chains = chain_lattices(automaton);
    let all = chains.iter().fold(Lattice::default(), |all, chain| all.with(&chain.0));
    let widest = chains.iter().filter(|chain| chain.basis().len() == all.basis().len());
    let mut atoms = Vec::new();
    for lattices in [vec![&all], widest.collect()] {
        let mut kept: Vec<Atom> =
            lattices.iter().flat_map(|own| own.congruences(results, point)).collect();
        kept.sort_by_key(|atom| (atom.form().norm(), atom.relation().modulus(), *atom));
        kept.dedup();
        atoms.extend(kept);
    }
    atoms
}

/// The sums and differences of some vectors, in Hermite's normal form: row i is zero, or starts along
/// axis i with a positive number that is greater than those above it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Lattice([Vector; DIMENSION]);

impl Lattice {
    /// The lattice that holds `vectors` too, but for any that makes a number overflow.
    fn with(self, vectors: &[Vector]) -> Self {
        vectors.iter().fold(self, |lattice, &vector| lattice.plus(vector).unwrap_or(lattice))
    }

    /// By Euclid's algorithm, on one axis after another.
    fn plus(self, mut vector: Vector) -> Option<Self> {
        let mut rows = self.0;
        for (axis, row) in rows.iter_mut().enumerate() {
            while vector[axis] != 0 {
                vector = remainder(vector, *row, axis)?;
                if vector[axis] != 0 {
                    (*row, vector) = (vector * vector[axis].signum(), *row);
                }
            }
        }
        if rows != self.0 {
            for axis in 1..DIMENSION {
                for above in 0..axis {
                    rows[above] = remainder(rows[above], rows[axis], axis)?;
                }
            }
        }
        Some(Self(rows))
    }

    fn basis(&self) -> Vec<Vector> {
        self.0.into_iter().filter(|&row| row != Vector::ZERO).collect()
    }

    /// The congruences that hold at `point` plus any of its vectors: the multiple of each basis vector
    /// changes by a whole number. A flat lattice has them on its first axes and also on its last, as
    /// (10, 4) keeps both n modulo 10 and R modulo 4.
    fn congruences(&self, results: usize, point: Vector) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for from_last in [false, true] {
            let turned = |mut vector: Vector| {
                if from_last {
                    vector.0[..=results].reverse();
                }
                vector
            };
            let rows = Vec::from_iter(self.basis().into_iter().map(turned));
            let Some(basis) = Basis::starting_with(&rows, results) else { continue };
            let forms = basis.dual()[..rows.len()].iter().copied().map(turned);
            let kept = |form: Vector| {
                Some(Atom::congruent(form, basis.volume(), form.checked_dot(point)?))
            };
            atoms.extend(forms.filter_map(kept));
        }
        atoms
            .retain(|atom| atom.relation().modulus().is_some_and(|modulus| modulus <= MAX_MODULUS));
        atoms
    }
}

/// `vector` less as many times `divisor` as fit in it along `axis`.
fn remainder(mut vector: Vector, divisor: Vector, axis: usize) -> Option<Vector> {
    let times = vector[axis].checked_div_euclid(divisor[axis]).unwrap_or(0);
    for (own, other) in vector.0.iter_mut().zip(divisor.0) {
        *own = own.checked_sub(other.checked_mul(times)?)?;
    }
    Some(vector)
}

/// The lattices of the cycles of the chains that end in acceptance.
///
/// Kosaraju's second search meets the components in the order of the paths, and walks each backwards.
/// It gives each state the weight of a path to the component's root, and each arc that disagrees with
/// those weights closes a cycle.
fn chain_lattices(automaton: &WeightedAutomaton) -> BTreeSet<Lattice> {
    /// The most lattices that are kept for one component.
    const MOST: usize = 16;
    let mut entering = vec![Vec::new(); automaton.states().len()];
    automaton.arcs().iter().for_each(|arc| entering[arc.to].push(arc));
    // For each state, the number of its component and the weight of a path to the root.
    let mut found: Vec<Option<(usize, Vector)>> = vec![None; entering.len()];
    // For each component, the lattices of the chains that end in it.
    let mut chains: Vec<Vec<Lattice>> = Vec::new();
    for root in finishing_order(automaton).into_iter().rev() {
        if found[root].is_some() {
            continue;
        }
        let (component, mut cycles, mut before) = (chains.len(), Lattice::default(), Vec::new());
        found[root] = Some((component, Vector::ZERO));
        let mut pending = vec![(root, Vector::ZERO)];
        while let Some((state, rest)) = pending.pop() {
            for arc in &entering[state] {
                let weight = arc.weight + rest;
                match found[arc.from] {
                    None => {
                        found[arc.from] = Some((component, weight));
                        pending.push((arc.from, weight));
                    }
                    Some((own, known)) if own == component => {
                        cycles = cycles.with(&[weight - known])
                    }
                    Some((earlier, _)) => before.push(earlier),
                }
            }
        }
        before.sort_unstable();
        before.dedup();
        let (earlier, own) = (before.iter().flat_map(|&earlier| &chains[earlier]), cycles.basis());
        let mut longer: Vec<Lattice> = earlier.map(|chain| chain.with(&own)).collect();
        longer.extend(before.is_empty().then_some(cycles));
        longer.sort_unstable();
        longer.dedup();
        longer.truncate(MOST);
        chains.push(longer);
    }
    let ends = automaton.states().filter(|&state| automaton.accepting(state).is_some());
    ends.filter_map(|state| found[state])
        .flat_map(|(component, _)| &chains[component])
        .copied()
        .collect()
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
