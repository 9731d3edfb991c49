//! The languages in which holes are described, from the plainest to the widest.
//!
//! Far from its boundary only congruences exclude points from a semilinear set, and every other
//! hole lies close to a plane through two of its cycles. Most lie close to a face.

use tsinv_model::{Atom, Vector};

use super::generalise::Vocabulary;
use crate::witness::cross;

/// The number of vocabularies.
pub const TIERS: usize = 3;

/// Vocabulary number `tier`, for a sample up to `length`.
pub fn vocabulary(
    tier: usize,
    results: usize,
    faces: &[Vector],
    cycles: &[Vector],
    length: usize,
) -> Vocabulary {
    let (most_forms, most_residues, facts) = [(12, 16, 4), (24, 40, 4), (48, 80, 5)][tier];
    let axes: Vec<Vector> = (0..=results).map(Vector::unit).collect();
    let mut planes: Vec<Vector> = Vec::new();
    for (index, &cycle) in cycles.iter().enumerate() {
        let others = cycles[..index].iter().copied().chain([Vector::unit(1), Vector::unit(2)]);
        planes.extend(others.map(|other| cross(cycle, other).primitive()));
    }
    planes.retain(|plane| plane.support().all(|axis| axis <= results));
    planes.sort_unstable_by_key(|plane| (plane.norm(), *plane));
    let mut forms = Vec::new();
    for &form in axes.iter().chain(faces).chain(&planes) {
        let form = Atom::at_least(form, 0).form();
        if form != Vector::ZERO && !forms.contains(&form) && forms.len() < most_forms {
            forms.push(form);
        }
    }

    // A modulus matters only if it divides a determinant of cycles.
    let mut volumes: Vec<i64> = Vec::new();
    for (index, &cycle) in cycles.iter().enumerate().take(24) {
        volumes.extend(cycle.0);
        for (second, &other) in cycles[..index].iter().enumerate() {
            let normal = cross(cycle, other);
            volumes.extend(
                normal.0.into_iter().chain(cycles[..second].iter().map(|&third| normal.dot(third))),
            );
        }
    }
    let largest = [4, 6, 16][tier];
    let moduli: Vec<i64> = (2..=largest)
        .filter(|m| volumes.iter().any(|volume| *volume != 0 && volume % m == 0))
        .collect();
    let mut residues = Vec::new();
    for &modulus in &moduli {
        let digit = |code: i64, axis: u32| {
            if axis as usize <= results { code / modulus.pow(axis) % modulus } else { 0 }
        };
        let all = (1..modulus.pow(3))
            .filter(|_| modulus <= 3)
            .map(|code| Vector::new(&[0, 1, 2].map(|axis| digit(code, axis))));
        for form in forms.iter().copied().chain(all) {
            let atom = Atom::congruent(form, modulus, 0);
            residues.extend(atom.relation().modulus().map(|modulus| (atom.form(), modulus)));
        }
    }
    residues.sort_unstable_by_key(|&(form, modulus)| {
        (modulus * form.support().count() as i64, modulus, form.norm(), form)
    });
    residues.dedup();
    residues.truncate(most_residues);
    Vocabulary { forms, residues, reach: length as i64 * [1, 2, 2][tier] / 4, facts }
}
