//! Atoms: a linear comparison or a congruence over n and the results.
//!
//! The constructors put an atom in normal form, so atoms that are written differently but say the
//! same are equal. The form of a comparison is primitive, with its last coefficient positive. The
//! coefficients of a congruence lie between 0 and the modulus.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::linear::vector::{Vector, check_stored};
use crate::linear::{Linear, gcd};

/// What an atom says of the value of its form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Relation {
    AtLeast(i64),
    AtMost(i64),
    Equal(i64),
    NotEqual(i64),
    Congruent { modulus: i64, residue: i64 },
    Incongruent { modulus: i64, residue: i64 },
}

/// A statement about one linear form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom<V = Vector> {
    form: V,
    relation: Relation,
}

impl Relation {
    /// Whether `value` is in the relation.
    #[inline]
    pub fn holds(self, value: i64) -> bool {
        match self {
            Self::AtLeast(bound) => value >= bound,
            Self::AtMost(bound) => value <= bound,
            Self::Equal(other) => value == other,
            Self::NotEqual(other) => value != other,
            Self::Congruent { modulus, residue } => value.rem_euclid(modulus) == residue,
            Self::Incongruent { modulus, residue } => value.rem_euclid(modulus) != residue,
        }
    }

    /// The relation that holds of exactly the other values.
    #[inline]
    pub fn negated(self) -> Self {
        match self {
            Self::AtLeast(bound) => Self::AtMost(bound.strict_sub(1)),
            Self::AtMost(bound) => Self::AtLeast(bound.strict_add(1)),
            Self::Equal(value) => Self::NotEqual(value),
            Self::NotEqual(value) => Self::Equal(value),
            Self::Congruent { modulus, residue } => Self::Incongruent { modulus, residue },
            Self::Incongruent { modulus, residue } => Self::Congruent { modulus, residue },
        }
    }

    /// The modulus, if this is a congruence or its negation.
    #[inline]
    pub fn modulus(self) -> Option<i64> {
        match self {
            Self::Congruent { modulus, .. } | Self::Incongruent { modulus, .. } => Some(modulus),
            _ => None,
        }
    }

    /// The bound, value or residue.
    #[inline]
    pub fn constant(self) -> i64 {
        match self {
            Self::AtLeast(c) | Self::AtMost(c) | Self::Equal(c) | Self::NotEqual(c) => c,
            Self::Congruent { residue, .. } | Self::Incongruent { residue, .. } => residue,
        }
    }
}

impl Atom {
    /// The atom that always holds.
    pub const TRUE: Self = Self { form: Vector::ZERO, relation: Relation::AtLeast(0) };
    /// The atom that never holds.
    pub const FALSE: Self = Self { form: Vector::ZERO, relation: Relation::AtLeast(1) };
}

impl<V: Linear> Atom<V> {
    /// The atom that says `relation` of `form`. A modulus must be positive.
    pub fn new(form: V, relation: Relation) -> Self {
        match relation {
            Relation::AtLeast(bound) => Self::at_least(form, bound),
            Relation::AtMost(bound) => Self::at_most(form, bound),
            Relation::Equal(value) => Self::equal(form, value),
            Relation::Congruent { modulus, residue } => Self::congruent(form, modulus, residue),
            Relation::NotEqual(_) | Relation::Incongruent { .. } => {
                Self::new(form, relation.negated()).negated()
            }
        }
    }

    /// The atom that always holds, or the one that never does.
    #[doc(hidden)]
    pub fn constant(truth: bool) -> Self {
        Self { form: V::default(), relation: Relation::AtLeast(i64::from(!truth)) }
    }

    /// The primitive form with its last coefficient positive, and the factor that gives `form`.
    fn direction(form: V) -> Option<(V, i64)> {
        let factor = form.content() * form.at(form.support().next_back()?).signum();
        Some((if factor == 1 { form } else { form.map(|x| x / factor) }, factor))
    }

    /// `form >= bound`.
    pub fn at_least(form: V, bound: i64) -> Self {
        let Some((form, factor)) = Self::direction(form) else { return Self::constant(bound <= 0) };
        let floor = bound.strict_neg().div_euclid(factor.abs());
        let relation = if factor > 0 { Relation::AtLeast(-floor) } else { Relation::AtMost(floor) };
        Self { form, relation }
    }

    /// `form <= bound`.
    pub fn at_most(form: V, bound: i64) -> Self {
        Self::at_least(form.times(-1), bound.strict_neg())
    }

    /// `form = value`.
    pub fn equal(form: V, value: i64) -> Self {
        match Self::direction(form) {
            Some((form, factor)) if value % factor == 0 => {
                Self { form, relation: Relation::Equal(value / factor) }
            }
            Some(_) => Self::constant(false),
            None => Self::constant(value == 0),
        }
    }

    /// `form mod modulus = residue`, for a positive modulus.
    pub fn congruent(form: V, modulus: i64, residue: i64) -> Self {
        /// Past this modulus an atom is not meant for people, and only small factors are tried. They
        /// are tried until none helps, so that an atom stays as it is when it is made again.
        const SCALED_UP_TO: i64 = 64;
        let shared = gcd(form.content(), modulus);
        if residue % shared != 0 || shared == modulus {
            return Self::constant(residue % shared == 0);
        }
        let modulus = modulus / shared;
        let scaled = |unit: i64| {
            let scale = |x: i64| (x / shared).rem_euclid(modulus).strict_mul(unit) % modulus;
            (form.map(scale), scale(residue))
        };
        let units = (2..modulus.min(SCALED_UP_TO)).filter(|&unit| gcd(unit, modulus) == 1);
        let (simplest, residue) = units.map(scaled).fold(scaled(1), |best, other| {
            std::cmp::min_by_key(best, other, |(form, _)| (form.norm(), form.clone()))
        });
        if modulus > SCALED_UP_TO && simplest != form {
            return Self::congruent(simplest, modulus, residue);
        }
        Self { form: simplest, relation: Relation::Congruent { modulus, residue } }
    }

    /// Its linear form.
    #[inline]
    pub fn form(self) -> V {
        self.form
    }

    /// What it says of its form.
    #[inline]
    pub fn relation(self) -> Relation {
        self.relation
    }

    /// Its form and its relation, with no copy.
    #[inline]
    #[doc(hidden)]
    pub fn parts(&self) -> (&V, Relation) {
        (&self.form, self.relation)
    }

    /// Whether it holds at `point`.
    #[inline]
    pub fn holds(self, point: V) -> bool {
        self.holds_at(&point)
    }

    /// The same as [`holds`](Self::holds), with no copy.
    #[inline]
    #[doc(hidden)]
    pub fn holds_at(&self, point: &V) -> bool {
        self.relation.holds(self.form.dot(point))
    }

    /// The atom that holds at exactly the other points.
    pub fn negated(self) -> Self {
        let relation = match self.relation {
            _ if self.form.support().next().is_none() => {
                return Self::constant(!self.relation.holds(0));
            }
            Relation::Congruent { modulus: 2, residue } => {
                Relation::Congruent { modulus: 2, residue: 1 - residue }
            }
            relation => relation.negated(),
        };
        Self { relation, ..self }
    }

    /// The atom as `form >= bound`, if it is an inequality.
    pub fn as_lower_bound(self) -> Option<(V, i64)> {
        match self.relation {
            Relation::AtLeast(bound) => Some((self.form, bound)),
            Relation::AtMost(bound) => Some((self.form.times(-1), -bound)),
            _ => None,
        }
    }

    /// The same atom with its results moved, as by [`Vector::embed`].
    pub fn embed(self, places: &[usize]) -> Self {
        Self::new(self.form.embed(places), self.relation)
    }
}

impl Serialize for Atom {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.parts().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Atom {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parts = <(Vector, Relation)>::deserialize(deserializer)?;
        Self::try_from(parts).map_err(serde::de::Error::custom)
    }
}

impl TryFrom<(Vector, Relation)> for Atom {
    type Error = String;

    fn try_from((form, relation): (Vector, Relation)) -> Result<Self, String> {
        check_stored(relation.constant())?;
        match relation.modulus() {
            Some(modulus) if modulus < 1 => {
                return Err(format!("the modulus {modulus} is not positive"));
            }
            modulus => modulus.into_iter().try_for_each(check_stored)?,
        }
        Ok(Self::new(form, relation))
    }
}

impl From<Atom> for (Vector, Relation) {
    fn from(atom: Atom) -> Self {
        (atom.form, atom.relation)
    }
}
