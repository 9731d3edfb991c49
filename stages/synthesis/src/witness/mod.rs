//! Witness families for one or two constraints: words with loops that reach the feasible points.
//!
//! The enumerated points are covered first, from the longest down, since a long series shows which
//! of its parts can repeat. The exact covering question then finds what lies beyond the data.

mod pump;

use std::cmp::Reverse;

use tsinv_model::{Atom, Budget, Family, Formula, Limit, Query, Vector, WeightedAutomaton};

use crate::Enumeration;
use crate::complete::Geometry;
use crate::enumerate::{bit, ones};
use crate::sample::set;
use pump::Pump;
pub use pump::cross;

/// The longest series that is ever enumerated to decide a point.
const MAX_LENGTH: usize = 400;
/// The most gaps that one covering question returns.
const GAPS_AT_ONCE: usize = 24;

/// The families found so far, and the enumeration that they come from.
pub struct Witnesses<'a> {
    automaton: &'a WeightedAutomaton,
    results: usize,
    pump: Pump<'a>,
    pub table: Enumeration,
    /// Each family with the atoms of its points, the most general first.
    families: Vec<(Family, Vec<Atom>)>,
}

impl<'a> Witnesses<'a> {
    /// No families yet. `table` enumerates `automaton` from length 0.
    pub fn new(automaton: &'a WeightedAutomaton, results: usize, table: Enumeration) -> Self {
        Self { automaton, results, pump: Pump::new(automaton), table, families: Vec::new() }
    }

    /// The shape of the feasible points, as the families and the `faces` of the cone show it.
    pub fn geometry<'f>(&self, faces: &'f [Vector]) -> Geometry<'f> {
        let borders = self.families.iter().flat_map(|(_, atoms)| atoms).copied().collect();
        Geometry { results: self.results, faces, cycles: self.pump.cycles().collect(), borders }
    }

    pub fn into_families(self) -> Vec<Family> {
        self.families.into_iter().map(|(family, _)| family).collect()
    }

    /// Extends the enumeration to at least `length`.
    pub fn enumerate(&mut self, length: usize, budget: &mut Budget) -> Result<(), Limit> {
        if length > MAX_LENGTH {
            return Err(Limit::Length(MAX_LENGTH));
        }
        if length > self.table.last() {
            let last = length.max(self.table.last() * 5 / 4).min(MAX_LENGTH);
            self.table = Enumeration::new(self.automaton, self.results, 0, last)?;
            budget.spend(self.table.size())?;
        }
        Ok(())
    }

    /// Adds a family that reaches `point`, unless the point is infeasible.
    fn add(&mut self, point: Vector, budget: &mut Budget) -> Result<bool, Limit> {
        self.enumerate(point[0] as usize, budget)?;
        let Some(family) = self.pump.family(&self.table, point, budget)? else { return Ok(false) };
        let atoms = family.points.atoms().ok_or(Limit::Overflow)?;
        self.families.push((family, atoms));
        Ok(true)
    }

    fn sort(&mut self) {
        self.families.sort_by_key(|(Family { points, .. }, _)| {
            (
                Reverse(points.periods.len()),
                points.periods.iter().map(|period| period[0]).product::<i64>(),
                points.base[0],
            )
        });
    }

    /// Calls `visit` with the length and cell of each enumerated point of family `index`.
    fn for_each_cell(&self, index: usize, mut visit: impl FnMut(usize, usize)) {
        let (points, grid, last) =
            (&self.families[index].0.points, self.table.grid(), self.table.last());
        let step = |i: usize| {
            points
                .periods
                .get(i)
                .map_or((last + 1, 0), |&period| (period[0] as usize, grid.offset(period)))
        };
        let ray = |from: (usize, usize), (length, cell): (usize, usize)| {
            std::iter::successors(Some(from), move |at| Some((at.0 + length, at.1 + cell)))
                .take_while(move |at| at.0 <= last)
        };
        let (a, b, c) = (step(0), step(1), step(2));
        for first in ray((points.base[0] as usize, grid.offset(points.base)), a) {
            for second in ray(first, b) {
                ray(second, c).for_each(|(length, cell)| visit(length, cell));
            }
        }
    }

    /// Covers every enumerated point, and drops the families that are not needed for that.
    pub fn cover_table(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let last = self.table.last();
        let empty: Vec<Vec<u64>> =
            (0..=last).map(|length| vec![0; self.table.cells(length).len()]).collect();
        let mut covered = empty.clone();
        for length in (1..=last).rev() {
            for cell in ones(self.table.cells(length)).collect::<Vec<_>>() {
                if !bit(&covered[length], cell)
                    && self.add(self.table.grid().point(length, cell), budget)?
                {
                    let mut cells = 0;
                    self.for_each_cell(self.families.len() - 1, |length, cell| {
                        set(&mut covered[length], cell);
                        cells += 1;
                    });
                    budget.spend(cells)?;
                }
            }
        }
        self.sort();
        let mut counts: Vec<Vec<u16>> =
            empty.iter().map(|words| vec![0; words.len() * 64]).collect();
        (0..self.families.len()).for_each(|index| {
            self.for_each_cell(index, |n, cell| counts[n][cell] = counts[n][cell].saturating_add(1))
        });
        for index in (0..self.families.len()).rev() {
            let mut needed = false;
            self.for_each_cell(index, |length, cell| needed |= counts[length][cell] == 1);
            if !needed {
                self.for_each_cell(index, |length, cell| counts[length][cell] -= 1);
                self.families.remove(index);
            }
        }
        Ok(())
    }

    /// Adds families until they cover every point that meets `required` and that no formula of
    /// `excluded` excludes. If some such points are infeasible, it stops and returns a few.
    pub fn cover(
        &mut self,
        required: &[Atom],
        excluded: &[&Formula],
        budget: &mut Budget,
    ) -> Result<Vec<Vector>, Limit> {
        loop {
            let query = Query::new(self.results).require(required).forbid(excluded.iter().copied());
            let mut gaps = query
                .forbid(self.families.iter().map(|(_, atoms)| atoms))
                .short_points(GAPS_AT_ONCE, budget)?;
            if gaps.is_empty() {
                return Ok(gaps);
            }
            gaps.sort_unstable_by_key(|&gap| Reverse(gap));
            let (known, mut holes) = (self.families.len(), Vec::new());
            for gap in gaps {
                let covered = self.families[known..]
                    .iter()
                    .any(|(_, atoms)| atoms.iter().all(|atom| atom.holds(gap)));
                if !covered && !self.add(gap, budget)? {
                    holes.push(gap);
                }
            }
            self.sort();
            if !holes.is_empty() {
                return Ok(holes);
            }
        }
    }
}
