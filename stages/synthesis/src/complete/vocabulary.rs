//! The languages in which holes are described, from the plainest to the widest.
//!
//! Far from its boundary only congruences exclude points from a semilinear set, and every other
//! hole lies close to a plane through two of its cycles. Most lie close to a face.

use tsinv_model::{Atom, Vector, gcd};

/// The number of vocabularies.
pub const TIERS: usize = 3;
/// The largest modulus in any.
const MAX_MODULUS: i64 = 64;

/// The language that candidates are drawn from.
pub struct Vocabulary {
    /// The forms that are compared with constants.
    pub forms: Vec<Vector>,
    /// The forms whose residues are taken, each with its modulus.
    pub residues: Vec<(Vector, i64)>,
    /// The largest constant, for a form with small coefficients.
    pub reach: i64,
    /// The most facts in a candidate.
    pub facts: usize,
}

/// What is known of the shape of a job's feasible points.
pub struct Geometry<'a> {
    pub results: usize,
    pub faces: &'a [Vector],
    pub cycles: Vec<Vector>,
    /// The atoms that delimit the witness families.
    pub borders: Vec<Atom>,
}

impl Geometry<'_> {
    /// Vocabulary number `tier`, for a sample up to `length`.
    pub fn vocabulary(&self, tier: usize, length: usize) -> Vocabulary {
        let (most_forms, most_residues, facts) = [(12, 16, 4), (24, 40, 4), (48, 80, 5)][tier];
        let mut forms = self.forms(tier);
        forms.truncate(most_forms);
        let mut residues = self.residues(tier, &forms);
        residues.truncate(most_residues);
        Vocabulary {
            forms,
            residues,
            reach: (length as i64 / [4, 3, 2][tier]).min([16, 32, 48][tier]),
            facts,
        }
    }

    /// The axes, the faces, and then planes through two cycles. Past the first tier, those that
    /// bound a family come first.
    fn forms(&self, tier: usize) -> Vec<Vector> {
        let axes = (0..=self.results).map(Vector::unit);
        let mut planes: Vec<Vector> = Vec::new();
        for (index, &cycle) in self.cycles.iter().enumerate() {
            let others =
                self.cycles[..index].iter().copied().chain([Vector::unit(1), Vector::unit(2)]);
            planes.extend(others.map(|other| cycle.cross(other).primitive()));
        }
        let borders =
            self.borders.iter().filter(|atom| tier > 0 && atom.relation().modulus().is_none());
        let mut borders: Vec<Vector> = borders.map(|atom| atom.form()).collect();
        [&mut planes, &mut borders]
            .into_iter()
            .for_each(|forms| forms.sort_unstable_by_key(|form| (form.norm(), *form)));
        let all = axes.chain(self.faces.iter().copied()).chain(borders).chain(planes);
        distinct(all.map(|form| Atom::at_least(form, 0).form()).filter(|&form| self.fits(form)))
    }

    fn fits(&self, form: Vector) -> bool {
        form.support().next_back().is_some_and(|axis| axis <= self.results)
    }

    /// Congruences with the moduli of the families' lattices: on single variables, then the families'
    /// own, then others on `forms`.
    fn residues(&self, tier: usize, forms: &[Vector]) -> Vec<(Vector, i64)> {
        let lattices =
            self.borders.iter().filter_map(|atom| Some((atom.form(), atom.relation().modulus()?)));
        let lattices = distinct(lattices.filter(|&(_, modulus)| modulus <= MAX_MODULUS));
        // The equation of a flat family is a lattice too.
        let flat = self
            .borders
            .iter()
            .filter(|atom| atom.relation().modulus().is_none())
            .flat_map(|atom| atom.form().0);
        let volumes = distinct(
            lattices.iter().map(|lattice| lattice.1).chain(flat).filter(|&volume| volume != 0),
        );
        let moduli = (2..=[4, 8, 16][tier])
            .filter(|&modulus| volumes.iter().any(|&volume| gcd(volume, modulus) == modulus));
        let on = |forms: &[Vector]| {
            moduli
                .clone()
                .flat_map(|modulus| forms.iter().map(move |&form| (form, modulus)))
                .collect::<Vec<_>>()
        };
        let own = lattices.iter().flat_map(|&(form, modulus)| {
            (2..=modulus).filter(move |m| modulus % m == 0).map(move |m| (form, m))
        });
        let own = own.filter(|&(_, modulus)| modulus <= [4, 12, MAX_MODULUS][tier]).collect();
        let (axes, others) = forms.split_at(self.results + 1);
        let groups = [on(axes), own, on(others)].map(|group| {
            let atoms = group.into_iter().map(|(form, modulus)| Atom::congruent(form, modulus, 0));
            let mut group: Vec<_> =
                atoms.filter_map(|atom| Some((atom.form(), atom.relation().modulus()?))).collect();
            group.sort_unstable_by_key(|&(form, modulus)| (modulus, form.norm(), form));
            group
        });
        distinct(groups.into_iter().flatten().filter(|&(form, _)| self.fits(form)))
    }
}

/// The first occurrence of each of `items`, in order.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut kept, item| {
        if !kept.contains(&item) {
            kept.push(item);
        }
        kept
    })
}
