//! Witness families for one or two constraints: words with loops that reach the feasible points.
//!
//! The enumerated points are covered first, from the longest down, since a long series shows which
//! of its parts can repeat. The exact covering question then finds what lies beyond the data.

mod pump;

use std::cmp::Reverse;

use tsinv_model::{Atom, Budget, Family, Formula, Limit, Query, Vector, WeightedAutomaton};

use crate::Enumeration;
use crate::complete::Geometry;
use crate::enumerate::ones;
use pump::Pump;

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

    /// Extends the enumeration to at least `length`, and its paths to at least length `paths`.
    pub fn enumerate(
        &mut self,
        length: usize,
        paths: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if length > MAX_LENGTH {
            return Err(Limit::Length(MAX_LENGTH));
        }
        if length > self.table.last() || paths > self.table.paths() {
            let grown = |wanted: usize, had: usize| {
                if wanted > had { wanted.max(had * 9 / 8) } else { had }
            };
            let paths = grown(paths, self.table.paths());
            let last = grown(length, self.table.last()).max(paths);
            self.table = Enumeration::with_paths(self.automaton, self.results, 0..=last, paths)?;
            budget.spend(self.table.cells(last).len() * last * self.automaton.arcs().len() / 8)?;
        }
        Ok(())
    }

    /// Adds a family that reaches `point`, unless the point is infeasible.
    fn add(&mut self, point: Vector, budget: &mut Budget) -> Result<bool, Limit> {
        let length = point[0] as usize;
        self.enumerate(length, 0, budget)?;
        if self.table.contains(point) {
            self.enumerate(length, length, budget)?;
        }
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

    /// Calls `visit` with the length and cell of the short points of family `index`, for as
    /// long as it returns `true`, and says whether it always did.
    fn all_cells(&self, index: usize, mut visit: impl FnMut(usize, usize) -> bool) -> bool {
        let (points, grid) = (&self.families[index].0.points, self.table.grid());
        let last = self.table.paths();
        let place = |vector: &Vector| (vector[0] as usize, grid.offset(*vector));
        let [a, b, c] = [0, 1, 2].map(|i| points.periods.get(i).map_or((last + 1, 0), place));
        let ray = |from: (usize, usize), step: (usize, usize)| {
            let steps = 0..(last - from.0) / step.0 + 1;
            steps.map(move |k| (from.0 + k * step.0, from.1 + k * step.1))
        };
        ray(place(&points.base), a)
            .all(|from| ray(from, b).all(|from| ray(from, c).all(|at| visit(at.0, at.1))))
    }

    /// Covers every point that the table has paths for, and drops the families that are not needed for that.
    pub fn cover_table(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let last = self.table.paths();
        // How many families reach each cell, or fewer.
        let mut counts: Vec<Vec<u8>> =
            (0..=last).map(|n| vec![0; self.table.cells(n).len() * 64]).collect();
        for length in (1..=last).rev() {
            let feasible: Vec<usize> = ones(self.table.cells(length)).collect();
            for cell in feasible {
                if counts[length][cell] == 0
                    && self.add(self.table.grid().point(length, cell), budget)?
                {
                    budget.spend(last.pow(3) / 16)?;
                    self.all_cells(self.families.len() - 1, |length, cell| {
                        counts[length][cell] = counts[length][cell].saturating_add(1);
                        true
                    });
                }
            }
        }
        self.sort();
        for index in (0..self.families.len()).rev() {
            if self.all_cells(index, |length, cell| counts[length][cell] > 1) {
                self.all_cells(index, |length, cell| {
                    counts[length][cell] -= 1;
                    true
                });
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
            let Some(shortest) = gaps.iter().map(|gap| gap[0] as usize).min() else {
                return Ok(gaps);
            };
            // A long gap is costly to enumerate, and the family of a short one often closes it.
            gaps.retain(|gap| gap[0] as usize <= self.table.paths().max(shortest));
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
