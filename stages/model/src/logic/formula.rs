//! The one kind of invariant: "no series satisfies all of these atoms".
//!
//! It is read as an implication: the last atom, negated, is the conclusion, and the others are its
//! guards. The normal form fixes their order, so equal statements get equal text and one id.

use serde::{Deserialize, Serialize};

use crate::{Atom, Relation, Vector};

/// A conjunction of atoms that no series satisfies, in normal form. It has at least one atom.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "StoredAtoms")]
pub struct Formula(Vec<Atom>);

/// A formula as it is read from a database.
#[derive(Deserialize)]
#[serde(transparent)]
struct StoredAtoms(Vec<Atom>);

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

/// The least value of `form`, if it is a single variable: 1 for n and 0 for a result.
fn floor_of(form: Vector) -> Option<i64> {
    (form.norm() == 1).then_some(form[0])
}

/// Atoms on n come first, then those that read best as guards. The last is the conclusion.
fn reading_order(atom: &Atom) -> impl Ord + use<> {
    let form = atom.form();
    let place = match atom.relation() {
        Relation::AtLeast(_) if form.norm() == 1 => 0,
        Relation::Congruent { modulus: 2, .. } => 3,
        Relation::Congruent { .. } | Relation::Equal(_) => 1,
        Relation::AtLeast(_) | Relation::AtMost(_) => 2,
        Relation::Incongruent { .. } | Relation::NotEqual(_) => 4,
    };
    (form != Vector::LENGTH, place, form.support().count(), form.support().next_back(), form.norm())
}

impl Formula {
    /// The invariant that forbids `atoms` together. It assumes n >= 1 and results >= 0.
    pub fn new(atoms: impl IntoIterator<Item = Atom>) -> Self {
        let mut atoms: Vec<Atom> = atoms.into_iter().collect();
        for atom in &mut atoms {
            let form = atom.form();
            match (atom.relation(), floor_of(form)) {
                (Relation::AtLeast(c), Some(floor)) if c <= floor => *atom = Atom::TRUE,
                (Relation::Equal(c), Some(floor)) if c == floor => *atom = Atom::at_most(form, c),
                (Relation::NotEqual(c), Some(floor)) if c == floor => {
                    *atom = Atom::at_least(form, c + 1)
                }
                _ => {}
            }
        }
        atoms.retain(|&atom| atom != Atom::TRUE);
        atoms.sort_unstable();
        atoms.dedup_by(|later, earlier| {
            let merged = match (earlier.relation(), later.relation()) {
                _ if earlier.form() != later.form() => return false,
                (Relation::AtLeast(_), Relation::AtLeast(_)) => *later,
                (Relation::AtMost(_), Relation::AtMost(_)) => *earlier,
                (Relation::AtLeast(a), Relation::AtMost(b)) if a == b => {
                    Atom::equal(later.form(), a)
                }
                (a, b) if a == b => *earlier,
                _ => return false,
            };
            *earlier = merged;
            true
        });
        atoms.sort_by_key(reading_order);
        if atoms.is_empty() {
            atoms.push(Atom::TRUE);
        }
        Self(atoms)
    }

    /// The invariant that says `conclusion` whenever all `guards` hold.
    pub fn implication(guards: &[Atom], conclusion: Atom) -> Self {
        Self::new(guards.iter().copied().chain([conclusion.negated()]))
    }

    /// The atoms that cannot hold together.
    pub fn atoms(&self) -> &[Atom] {
        &self.0
    }

    /// All atoms but the last.
    pub fn guards(&self) -> &[Atom] {
        &self.0[..self.0.len() - 1]
    }

    /// What holds whenever the guards do.
    pub fn conclusion(&self) -> Atom {
        self.0[self.0.len() - 1].negated()
    }

    /// Whether the invariant says that no series reaches `point`.
    #[inline]
    pub fn excludes(&self, point: Vector) -> bool {
        self.0.iter().all(|atom| atom.holds(point))
    }

    /// Its shape.
    pub fn kind(&self) -> Kind {
        let conclusion = self.conclusion();
        let convex = conclusion.as_lower_bound().is_some()
            || matches!(conclusion.relation(), Relation::Equal(_));
        let threshold = |guard: &Atom| {
            let form = guard.form();
            form.norm() == 1
                && form != conclusion.form()
                && matches!(guard.relation(), Relation::AtLeast(_))
        };
        match self.guards() {
            [] if convex => Kind::Linear,
            guards if convex && guards.iter().all(threshold) => Kind::Conditional,
            _ => Kind::NonLinear,
        }
    }

    /// The same invariant with its results moved, as by [`Vector::embed`].
    pub fn embed(&self, places: &[usize]) -> Self {
        Self::new(self.0.iter().map(|atom| atom.embed(places)))
    }

    /// An identifier that depends only on the names of the constraints and on the atoms.
    pub fn id<S: AsRef<str>>(&self, constraints: &[S]) -> String {
        let mut digest = blake3::Hasher::new();
        for name in constraints {
            digest.update(name.as_ref().as_bytes()).update(&[0]);
        }
        let mut atoms = self.0.clone();
        atoms.sort_unstable();
        for atom in atoms {
            let relation = atom.relation();
            let code = match relation {
                Relation::AtLeast(_) => 0,
                Relation::AtMost(_) => 1,
                Relation::Equal(_) | Relation::Congruent { .. } => 2,
                Relation::NotEqual(_) | Relation::Incongruent { .. } => 3,
            };
            let numbers = [code, relation.constant(), relation.modulus().unwrap_or(0)];
            for number in atom.form().0.iter().take(constraints.len() + 1).chain(&numbers) {
                digest.update(&number.to_le_bytes());
            }
        }
        digest.finalize().to_hex()[..16].to_string()
    }
}

impl TryFrom<StoredAtoms> for Formula {
    type Error = &'static str;

    /// No formula is stored without an atom, and one would take far more memory than disk.
    fn try_from(StoredAtoms(atoms): StoredAtoms) -> Result<Self, Self::Error> {
        if atoms.is_empty() { Err("a formula has no atoms") } else { Ok(Self::new(atoms)) }
    }
}

impl From<Vec<Atom>> for Formula {
    fn from(atoms: Vec<Atom>) -> Self {
        Self::new(atoms)
    }
}

impl AsRef<[Atom]> for Formula {
    fn as_ref(&self) -> &[Atom] {
        &self.0
    }
}
