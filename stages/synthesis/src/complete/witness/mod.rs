//! Witness families for one or two constraints: words with loops that reach the feasible points.
//!
//! The enumerated points are covered first, from the longest down, since a long series shows which
//! of its parts can repeat. A sweep over all points then finds the gaps: those that no invariant
//! excludes and no family reaches. A feasible gap gets a family, and any other is a hole.

mod loops;
mod paths;
mod pump;
mod short;
mod triangle;

use std::cmp::Reverse;

use tsinv_model::internal::{
    Atom, Budget, Family, Formula, Limit, LinearSet, MAX_STORED, Sweep, Vector, WeightedAutomaton,
};

use crate::complete::vocabulary::Geometry;
use crate::enumerate::Enumeration;
use pump::Pump;

/// What a new family costs, in steps, for each one that there is already. Every family slows all
/// later questions, the checker's too. So the default budget ends a search at about 1,000 of them.
const FAMILY_STEPS: usize = 400;

/// The steps that searching for a path to one gap may take.
pub const DECISION_STEPS: u64 = 4_000_000;
/// The largest coordinate of a point in a sweep. Its product with a stored number fits in 64 bits.
const MAX_COORDINATE: i64 = 1 << 32;

/// A gap that got no family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hole {
    pub point: Vector,
    /// Whether the search for a path came to its end. If not, the point may yet be feasible.
    pub certain: bool,
}

/// A family, with the atoms that hold at exactly its points.
struct Witness {
    family: Family,
    atoms: Vec<Atom>,
    /// Whether it is one of those that cover the enumerated points.
    short: bool,
    /// Whether it has removed points since the latest [`sweep`](Witnesses::sweep) began.
    used: bool,
}

impl Witness {
    fn new(family: Family) -> Result<Self, Limit> {
        let storable = family.points.base.norm() as u64 <= MAX_STORED;
        let atoms = family.points.atoms().filter(|_| storable).ok_or(Limit::Overflow)?;
        Ok(Self { family, atoms, short: false, used: false })
    }

    /// Sorts first the families that reach the most points of a great length.
    fn generality(&self) -> impl Ord + use<> {
        let points = &self.family.points;
        let lengths: i64 = points.periods.iter().map(|period| period[0]).product();
        (Reverse(points.periods.len()), lengths, points.base[0])
    }
}

/// The families found so far.
pub struct Witnesses<'a> {
    results: usize,
    faces: &'a [Vector],
    table: &'a Enumeration,
    pump: Pump<'a>,
    /// The most general first.
    families: Vec<Witness>,
}

impl<'a> Witnesses<'a> {
    /// No families yet. `table` enumerates `automaton` from length 0, and `faces` bound its cone.
    pub fn new(
        automaton: &'a WeightedAutomaton,
        results: usize,
        faces: &'a [Vector],
        table: &'a Enumeration,
    ) -> Self {
        let pump = Pump::new(automaton, faces, table);
        Self { results, faces, table, pump, families: Vec::new() }
    }

    /// The shape of the feasible points, as the families and the faces show it.
    pub fn geometry(&self) -> Geometry<'a> {
        let borders = self.families.iter().flat_map(|witness| &witness.atoms).copied().collect();
        Geometry { results: self.results, faces: self.faces, cycles: self.pump.cycles(), borders }
    }

    /// The enumeration of the short lengths.
    pub fn table(&self) -> &'a Enumeration {
        self.table
    }

    /// The length of the longest cycle on an edge of the cone, if it may be longer than the table.
    pub fn longest_edge(&self) -> usize {
        self.pump.longest_edge()
    }

    pub fn into_families(self) -> Vec<Family> {
        self.families.into_iter().map(|witness| witness.family).collect()
    }

    /// Begins a sweep over all points.
    pub fn sweep(&mut self, budget: &mut Budget) -> Result<Sweep, Limit> {
        self.families.iter_mut().for_each(|witness| witness.used = false);
        Sweep::new(self.results, &[], budget)
    }

    /// After a sweep that met no hole, drops the families that it did without.
    pub fn keep_used(&mut self) {
        self.families.retain(|witness| witness.used);
    }

    /// After a search that failed, drops all but the families of the enumerated points.
    pub fn keep_short(&mut self) {
        self.families.retain(|witness| witness.short);
    }

    /// Goes on with `sweep`, which is over all points, as far as a gap that gets no family. With
    /// `None`, every point was feasible or excluded by one of `known`.
    pub fn next_hole(
        &mut self,
        sweep: &mut Sweep,
        known: &[&Formula],
        budget: &mut Budget,
    ) -> Result<Option<Hole>, Limit> {
        while let Some(gap) = self.next_gap(sweep, known, budget)? {
            if let Some(hole) = self.close(sweep, gap, known, budget)? {
                return Ok(Some(hole));
            }
            // Give up at once if the families that are sure to be needed cannot be paid for.
            let (needed, found) = (self.pump.cosets(), self.families.len());
            let squares = needed.saturating_mul(needed).saturating_sub(found * found);
            budget.clone().spend(squares.saturating_mul(FAMILY_STEPS) / 2)?;
        }
        Ok(None)
    }

    /// A gap that meets `required` and gets no family, if there is one.
    pub fn hole(
        &mut self,
        required: &[Atom],
        known: &[&Formula],
        budget: &mut Budget,
    ) -> Result<Option<Hole>, Limit> {
        let mut sweep = Sweep::new(self.results, required, budget)?;
        while let Some(gap) = self.next_gap(&mut sweep, known, budget)? {
            if let Some(hole) = self.close(&mut sweep, gap, known, budget)? {
                return Ok(Some(hole));
            }
        }
        Ok(None)
    }

    /// Whether families are found that reach all of `points`.
    pub fn reach(&mut self, points: &LinearSet, budget: &mut Budget) -> bool {
        points.atoms().is_some_and(|atoms| self.hole(&atoms, &[], budget) == Ok(None))
    }

    /// Removes `gap` from `sweep` by a new family. Where none can be guessed, a short gap nearby is
    /// taken in its place, and returned if that gets none either.
    fn close(
        &mut self,
        sweep: &mut Sweep,
        mut gap: Vector,
        known: &[&Formula],
        budget: &mut Budget,
    ) -> Result<Option<Hole>, Limit> {
        let long = gap[0] > self.table.paths() as i64;
        let guessed = if long { self.pump.guess(gap, budget)? } else { None };
        let family = match guessed {
            Some(family) => family,
            None => {
                gap = self.shorter_gap(sweep, gap, known, budget)?;
                match budget.share(DECISION_STEPS, |budget| self.pump.family(gap, budget)) {
                    Ok(Some(family)) => family,
                    other => return Ok(Some(Hole { point: gap, certain: other.is_ok() })),
                }
            }
        };
        let witness = Witness { used: true, ..Witness::new(family)? };
        sweep.remove(&witness.atoms, gap, budget)?;
        self.add(witness, budget)?;
        Ok(None)
    }

    fn add(&mut self, witness: Witness, budget: &mut Budget) -> Result<(), Limit> {
        budget.spend(self.families.len() * FAMILY_STEPS)?;
        let key = witness.generality();
        let place = self.families.partition_point(|other| other.generality() <= key);
        self.families.insert(place, witness);
        Ok(())
    }

    /// Removes from `sweep` what is excluded or reached, as far as a point that is neither.
    fn next_gap(
        &mut self,
        sweep: &mut Sweep,
        known: &[&Formula],
        budget: &mut Budget,
    ) -> Result<Option<Vector>, Limit> {
        while let Some(point) = sweep.next_point(budget)? {
            if point.0.iter().any(|&coordinate| coordinate > MAX_COORDINATE) {
                return Err(Limit::Overflow);
            }
            if let Some(formula) = known.iter().find(|formula| formula.excludes(point)) {
                sweep.remove(formula.atoms(), point, budget)?;
                continue;
            }
            let reaches = |witness: &Witness| witness.atoms.iter().all(|atom| holds(atom, point));
            let index = self.families.iter().position(reaches);
            budget.spend((known.len() + index.unwrap_or(self.families.len())) / 2)?;
            let Some(index) = index else { return Ok(Some(point)) };
            self.families[index].used = true;
            sweep.remove(&self.families[index].atoms, point, budget)?;
        }
        Ok(None)
    }

    /// A gap in the same part of `sweep` as `gap`, and not much longer than the shortest there.
    fn shorter_gap(
        &mut self,
        sweep: &Sweep,
        gap: Vector,
        known: &[&Formula],
        budget: &mut Budget,
    ) -> Result<Vector, Limit> {
        let mut length = self.table.paths() as i64;
        while length < gap[0] {
            if let Some(found) = self.next_gap(&mut sweep.up_to(length, budget)?, known, budget)? {
                return Ok(found);
            }
            length += length / 2;
        }
        Ok(gap)
    }
}

/// Whether `atom` holds at `point`, taken to be false where its value does not fit in 64 bits.
fn holds(atom: &Atom, point: Vector) -> bool {
    atom.form().checked_dot(point).is_some_and(|value| atom.relation().holds(value))
}
