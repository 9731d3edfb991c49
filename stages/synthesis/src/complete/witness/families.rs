//! The families that a search has found.

use std::cmp::Reverse;

use tsinv_model::internal::{Atom, Budget, Family, Limit, MAX_STORED, Vector};

/// What a new family costs, in steps, for each one that there is already. Every family slows all
/// later questions, the checker's too. So the default budget ends a search at about 1,000 of them.
const FAMILY_STEPS: usize = 350;

/// A family, with the atoms that hold at exactly its points.
pub struct Witness {
    pub family: Family,
    pub atoms: Vec<Atom>,
    /// Whether it has been needed since [`Families::start_counting`].
    used: bool,
}

impl Witness {
    /// `family`, whose points have this many `results`.
    pub fn new(family: Family, results: usize) -> Result<Self, Limit> {
        let storable = family.points.base.norm() as u64 <= MAX_STORED;
        let atoms =
            family.points.atoms_over(results).filter(|_| storable).ok_or(Limit::Overflow)?;
        Ok(Self { family, atoms, used: true })
    }

    /// Whether it reaches `point`, taken to be false where a value does not fit in 64 bits.
    fn reaches(&self, point: Vector) -> bool {
        let value = |atom: &Atom| atom.form().checked_dot(point);
        self.atoms.iter().all(|atom| value(atom).is_some_and(|value| atom.relation().holds(value)))
    }

    /// Sorts first the families that reach the most points of a great length.
    fn generality(&self) -> impl Ord + use<> {
        let points = &self.family.points;
        let lengths = points.periods.iter().map(|period| period[0]).fold(1, i64::saturating_mul);
        (Reverse(points.periods.len()), lengths, points.base[0])
    }
}

/// The most general first.
#[derive(Default)]
pub struct Families(Vec<Witness>);

impl Families {
    pub fn add(&mut self, witness: Witness, budget: &mut Budget) -> Result<(), Limit> {
        budget.spend(self.0.len() * FAMILY_STEPS)?;
        let key = witness.generality();
        let place = self.0.partition_point(|other| other.generality() <= key);
        self.0.insert(place, witness);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether some family reaches `point`.
    pub fn reach(&self, point: Vector) -> bool {
        self.0.iter().any(|witness| witness.reaches(point))
    }

    /// The most general family that reaches `point`, which then counts as used.
    pub fn reaching(
        &mut self,
        point: Vector,
        budget: &mut Budget,
    ) -> Result<Option<&Witness>, Limit> {
        let index = self.0.iter().position(|witness| witness.reaches(point));
        budget.spend(index.unwrap_or(self.0.len()) / 2)?;
        let Some(index) = index else { return Ok(None) };
        self.0[index].used = true;
        Ok(Some(&self.0[index]))
    }

    /// Takes all families to be unused so far.
    pub fn start_counting(&mut self) {
        self.0.iter_mut().for_each(|witness| witness.used = false);
    }

    pub fn keep_used(&mut self) {
        self.0.retain(|witness| witness.used);
    }

    pub fn into_families(self) -> Vec<Family> {
        self.0.into_iter().map(|witness| witness.family).collect()
    }
}
