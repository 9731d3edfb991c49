//! The languages in which holes are described, from the plainest to the widest.
//!
//! Far from its boundary only congruences exclude points from a semilinear set, and every other
//! hole lies close to a plane through two of its cycles. Most lie close to a face.

use tsinv_model::internal::{Atom, Vector};

/// How wide a vocabulary is.
pub struct Tier {
    /// The most forms that are compared with constants.
    forms: usize,
    /// Whether the planes that bound the witness families are among them.
    borders: bool,
    /// The largest constant is the sample's length divided by this, and at most `reach`.
    length_per_reach: i64,
    reach: i64,
    /// The most congruences.
    residues: usize,
    /// The largest modulus that is tried on every form.
    modulus: i64,
    /// The largest modulus of a congruence that a family has itself.
    own_modulus: i64,
    /// The most facts in a candidate.
    facts: usize,
}

/// The largest modulus in any vocabulary.
const MAX_MODULUS: i64 = 64;

/// In the order in which they are tried on a hole.
#[rustfmt::skip]
pub const TIERS: [Tier; 3] = [
    Tier { forms: 12, borders: false, length_per_reach: 4, reach: 16,
           residues: 16, modulus: 4, own_modulus: 4, facts: 4 },
    Tier { forms: 24, borders: true, length_per_reach: 3, reach: 32,
           residues: 40, modulus: 8, own_modulus: 12, facts: 4 },
    Tier { forms: 48, borders: true, length_per_reach: 2, reach: 48,
           residues: 80, modulus: 16, own_modulus: MAX_MODULUS, facts: 5 },
];

/// The most cycles, the shortest, that planes are drawn through.
const MAX_CYCLES: usize = 48;

/// A form, and the modulus by which its residue is taken.
pub type Residue = (Vector, i64);

/// The language that candidates are drawn from.
pub struct Vocabulary {
    /// The forms that are compared with constants.
    pub forms: Vec<Vector>,
    pub residues: Vec<Residue>,
    /// The largest constant, for a form with small coefficients.
    pub reach: i64,
    /// The most facts in a candidate.
    pub facts: usize,
}

/// What is known of the shape of a job's feasible points.
pub struct Geometry<'a> {
    pub results: usize,
    pub faces: &'a [Vector],
    /// Shortest first.
    pub cycles: Vec<Vector>,
    /// The atoms that delimit the witness families.
    pub borders: Vec<Atom>,
}

impl Geometry<'_> {
    /// The vocabulary of this `tier`, for a sample up to `length`.
    pub fn vocabulary(&self, tier: &Tier, length: usize) -> Vocabulary {
        let forms = self.forms(tier);
        let residues = self.residues(tier, &forms);
        let reach = (length as i64 / tier.length_per_reach).min(tier.reach);
        Vocabulary { forms, residues, reach, facts: tier.facts }
    }

    /// The axes, the faces, the planes that bound a family, and then planes through two cycles.
    fn forms(&self, tier: &Tier) -> Vec<Vector> {
        let mut forms: Vec<Vector> = (0..=self.results).map(Vector::unit).collect();
        forms.extend(self.faces);
        if tier.borders {
            forms.extend(simplest_first(self.border_planes().collect()));
        }
        forms.extend(simplest_first(self.cycle_planes()));
        // The values that a result does not count are often what a rule speaks of.
        forms.extend((1..=self.results).map(|axis| Vector::LENGTH - Vector::unit(axis)));
        let normal = forms.into_iter().map(|form| Atom::at_least(form, 0).form());
        first_distinct(normal.filter(|&form| self.fits(form)), tier.forms)
    }

    fn border_planes(&self) -> impl Iterator<Item = Vector> {
        let comparisons = self.borders.iter().filter(|atom| atom.relation().modulus().is_none());
        comparisons.map(|atom| atom.form())
    }

    /// The planes through two cycles, or through a cycle and the axis of a result.
    fn cycle_planes(&self) -> Vec<Vector> {
        let mut planes = Vec::new();
        for (index, &cycle) in self.cycles.iter().enumerate().take(MAX_CYCLES) {
            for &other in self.cycles[..index].iter().chain(&[Vector::unit(1), Vector::unit(2)]) {
                planes.push(cycle.cross(other).primitive());
            }
        }
        planes
    }

    /// Whether `form` speaks of this job's variables, and of no others.
    fn fits(&self, form: Vector) -> bool {
        form.support().next_back().is_some_and(|axis| axis <= self.results)
    }

    /// Congruences with the moduli of the families' lattices: on single variables, then the families'
    /// own, then others on `forms`.
    fn residues(&self, tier: &Tier, forms: &[Vector]) -> Vec<Residue> {
        let lattices = self.borders.iter().copied().filter_map(residue_of);
        let lattices = lattices.filter(|&(_, modulus)| modulus <= MAX_MODULUS);
        let lattices = first_distinct(lattices, usize::MAX);
        let mut own = Vec::new();
        for &(form, modulus) in &lattices {
            let divisors = (2..=modulus.min(tier.own_modulus)).filter(|m| modulus % m == 0);
            own.extend(divisors.map(|divisor| (form, divisor)));
        }
        // The equation of a flat family is a lattice too.
        let mut volumes: Vec<i64> = self.border_planes().flat_map(|form| form.0).collect();
        volumes.extend(lattices.iter().map(|&(_, modulus)| modulus));
        volumes.retain(|&volume| volume != 0);
        let (mut on_axes, mut on_others) = (Vec::new(), Vec::new());
        let (axes, others) = forms.split_at(self.results + 1);
        for modulus in (2..=tier.modulus).filter(|m| volumes.iter().any(|volume| volume % m == 0)) {
            on_axes.extend(axes.iter().map(|&form| (form, modulus)));
            on_others.extend(others.iter().map(|&form| (form, modulus)));
        }
        let all = [on_axes, own, on_others].into_iter().flat_map(in_normal_form);
        first_distinct(all.filter(|&(form, _)| self.fits(form)), tier.residues)
    }
}

fn residue_of(atom: Atom) -> Option<Residue> {
    Some((atom.form(), atom.relation().modulus()?))
}

/// `residues` as an atom would have them, simplest first.
fn in_normal_form(residues: Vec<Residue>) -> Vec<Residue> {
    let atoms = residues.into_iter().map(|(form, modulus)| Atom::congruent(form, modulus, 0));
    let mut residues: Vec<Residue> = atoms.filter_map(residue_of).collect();
    residues.sort_unstable_by_key(|&(form, modulus)| (modulus, form.norm(), form));
    residues
}

fn simplest_first(mut forms: Vec<Vector>) -> Vec<Vector> {
    forms.sort_unstable_by_key(|form| (form.norm(), *form));
    forms
}

/// The first occurrence of each of `items`, in order, and at `most` so many.
fn first_distinct<T: PartialEq>(items: impl Iterator<Item = T>, most: usize) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if kept.len() == most {
            break;
        } else if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}
