//! The one kind of invariant: "no series satisfies all of these atoms".
//!
//! It is read as an implication: the last atom, negated, is the conclusion, and the others are its
//! guards. The normal form fixes their order, so equal statements get equal text and one id.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::linear::Linear;
use crate::linear::vector::Vector;
use crate::logic::atom::{Atom, Relation};
use crate::logic::signs::Signs;

/// A conjunction of atoms that no series satisfies, in normal form. It has at least one atom.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula<V = Vector> {
    atoms: Vec<Atom<V>>,
    signs: Signs,
}

/// The shape of an invariant, from the easiest for a solver to the hardest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// One inequality or equation.
    Linear,
    /// An inequality or equation under lower bounds on n or on single results.
    Conditional,
    /// Anything else.
    NonLinear,
}

impl Kind {
    /// Its name in exports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Conditional => "conditional",
            Self::NonLinear => "non_linear",
        }
    }
}

/// Atoms on n come first, then those that read best as guards. The last is the conclusion.
fn reading_order<V: Linear>(atom: &Atom<V>) -> impl Ord + use<V> {
    let (form, relation) = atom.parts();
    let place = match relation {
        Relation::AtLeast(_) if form.norm() == 1 => 0,
        Relation::Congruent { modulus: 2, .. } => 3,
        Relation::Congruent { .. } | Relation::Equal(_) => 1,
        Relation::AtLeast(_) | Relation::AtMost(_) => 2,
        Relation::Incongruent { .. } | Relation::NotEqual(_) => 4,
    };
    (*form != V::unit(0), place, form.support().count(), form.support().next_back(), form.norm())
}

/// The simplest way to say `atom`, given that n >= 1 and that natural results are >= 0.
fn simplified<V: Linear>(atom: Atom<V>, signs: Signs) -> Atom<V> {
    let (form, relation) = atom.parts();
    let Some(floor) = signs.floor_of(form) else { return atom };
    match relation {
        Relation::AtLeast(c) if c <= floor => Atom::constant(true),
        Relation::Equal(c) if c == floor => Atom::at_most(atom.form(), c),
        Relation::NotEqual(c) if c == floor => Atom::at_least(atom.form(), c + 1),
        _ => atom,
    }
}

/// The one atom that says as much as two neighbours in sorted order, if there is one.
fn merged<V: Linear>(earlier: &Atom<V>, later: &Atom<V>) -> Option<Atom<V>> {
    let ((form, first), (other, second)) = (earlier.parts(), later.parts());
    match (first, second) {
        _ if form != other => None,
        (Relation::AtLeast(_), Relation::AtLeast(_)) => Some(later.clone()),
        (Relation::AtMost(_), Relation::AtMost(_)) => Some(earlier.clone()),
        (Relation::AtLeast(a), Relation::AtMost(b)) if a == b => Some(Atom::equal(form.clone(), a)),
        _ => (first == second).then(|| earlier.clone()),
    }
}

impl<V: Linear> Formula<V> {
    /// The invariant that forbids `atoms` together. It assumes n >= 1 and results >= 0.
    pub fn new(atoms: impl IntoIterator<Item = Atom<V>>) -> Self {
        Self::with_signs(Signs::NATURAL, atoms)
    }

    /// The invariant that forbids `atoms` together, where the results of `signs` can be negative.
    #[doc(hidden)]
    pub fn with_signs(signs: Signs, atoms: impl IntoIterator<Item = Atom<V>>) -> Self {
        let always = Atom::constant(true);
        let atoms = atoms.into_iter().map(|atom| simplified(atom, signs));
        let mut atoms: Vec<Atom<V>> = atoms.filter(|atom| *atom != always).collect();
        atoms.sort_unstable();
        atoms.dedup_by(|later, earlier| {
            merged(earlier, later).map(|both| *earlier = both).is_some()
        });
        atoms.sort_by_key(reading_order);
        if atoms.is_empty() {
            atoms.push(always);
        }
        // Only the signs of the results that it speaks of are kept, so that equal statements are equal.
        let signs = signs.among(atoms.iter().flat_map(|atom| atom.parts().0.support()));
        Self { atoms, signs }
    }

    /// The invariant that says `conclusion` whenever all `guards` hold, of natural results.
    pub fn implication(guards: &[Atom<V>], conclusion: Atom<V>) -> Self {
        Self::new(guards.iter().cloned().chain([conclusion.negated()]))
    }

    /// The atoms that cannot hold together.
    pub fn atoms(&self) -> &[Atom<V>] {
        &self.atoms
    }

    /// The results that it does not take to be natural.
    #[doc(hidden)]
    pub fn signs(&self) -> Signs {
        self.signs
    }

    /// All atoms but the last.
    pub fn guards(&self) -> &[Atom<V>] {
        &self.atoms[..self.atoms.len() - 1]
    }

    /// What holds whenever the guards do.
    pub fn conclusion(&self) -> Atom<V> {
        self.atoms[self.atoms.len() - 1].clone().negated()
    }

    /// Whether the invariant says that no series reaches `point`.
    #[inline]
    pub fn excludes(&self, point: V) -> bool {
        self.atoms.iter().all(|atom| atom.holds_at(&point))
    }

    /// Its shape.
    pub fn kind(&self) -> Kind {
        let conclusion = self.conclusion();
        let (concluded, relation) = conclusion.parts();
        let convex =
            matches!(relation, Relation::AtLeast(_) | Relation::AtMost(_) | Relation::Equal(_));
        let threshold = |guard: &Atom<V>| {
            let (form, relation) = guard.parts();
            form.norm() == 1 && form != concluded && matches!(relation, Relation::AtLeast(_))
        };
        match self.guards() {
            [] if convex => Kind::Linear,
            guards if convex && guards.iter().all(threshold) => Kind::Conditional,
            _ => Kind::NonLinear,
        }
    }

    /// The same invariant with its results moved, as by [`Vector::embed`].
    pub fn embed(&self, places: &[usize]) -> Self {
        let atoms = self.atoms.iter().map(|atom| atom.clone().embed(places));
        Self::with_signs(self.signs.embed(places), atoms)
    }

    /// An identifier that depends only on the names of the constraints and on the atoms.
    pub fn id<S: AsRef<str>>(&self, constraints: &[S]) -> String {
        let mut digest = blake3::Hasher::new();
        for name in constraints {
            digest.update(name.as_ref().as_bytes()).update(&[0]);
        }
        let mut atoms = self.atoms.clone();
        atoms.sort_unstable();
        for atom in atoms {
            let (form, relation) = atom.parts();
            let code = match relation {
                Relation::AtLeast(_) => 0,
                Relation::AtMost(_) => 1,
                Relation::Equal(_) | Relation::Congruent { .. } => 2,
                Relation::NotEqual(_) | Relation::Incongruent { .. } => 3,
            };
            let numbers = [code, relation.constant(), relation.modulus().unwrap_or(0)];
            let axes = 0..=constraints.len().min(V::MOST_RESULTS);
            for number in axes.map(|axis| form.at(axis)).chain(numbers) {
                digest.update(&number.to_le_bytes());
            }
        }
        digest.finalize().to_hex()[..16].to_string()
    }
}

/// It is written as its atoms, which cannot say that a result is not natural.
impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.signs != Signs::NATURAL {
            return Err(serde::ser::Error::custom("its results can be negative"));
        }
        self.atoms.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Formula {
    /// No formula is stored without an atom, and one would take far more memory than disk.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Vec::<Atom>::deserialize(deserializer)? {
            atoms if atoms.is_empty() => Err(serde::de::Error::custom("a formula has no atoms")),
            atoms => Ok(Self::new(atoms)),
        }
    }
}

impl<V: Linear> From<Vec<Atom<V>>> for Formula<V> {
    fn from(atoms: Vec<Atom<V>>) -> Self {
        Self::new(atoms)
    }
}

impl<V> AsRef<[Atom<V>]> for Formula<V> {
    fn as_ref(&self) -> &[Atom<V>] {
        &self.atoms
    }
}
