//! Covering the short points, which are enumerated, by marking the cells that each family reaches.

use tsinv_model::internal::{Budget, Limit, LinearSet, Vector};

use super::{Witness, Witnesses};
use crate::enumerate::Enumeration;
use crate::enumerate::ones;
use crate::memory::room_for;

/// For each length and cell of an enumeration, how many families reach it, or fewer.
struct Counts<'a> {
    table: &'a Enumeration,
    counts: Vec<Vec<u8>>,
}

impl<'a> Counts<'a> {
    fn new(table: &'a Enumeration, budget: &mut Budget) -> Result<Self, Limit> {
        let sizes = (0..=table.paths()).map(|length| table.cells(length).len() * 64);
        room_for::<u8>(sizes.clone().sum())?;
        budget.spend(sizes.clone().sum::<usize>() / 64)?;
        Ok(Self { table, counts: sizes.map(|size| vec![0; size]).collect() })
    }

    /// Calls `visit` with the count of each short point of `points`, for as long as it returns
    /// `true`, and says whether it always did.
    fn all(&mut self, points: &LinearSet, mut visit: impl FnMut(&mut u8) -> bool) -> bool {
        let (grid, last) = (self.table.grid(), self.table.paths());
        let place = |vector: &Vector| (vector[0] as usize, grid.offset(*vector));
        // A period that is not there leads past the last length at once.
        let [a, b, c] = [0, 1, 2].map(|i| points.periods.get(i).map_or((last + 1, 0), place));
        let ray = |(length, cell): (usize, usize), (longer, further): (usize, usize)| {
            (0..(last - length) / longer + 1)
                .map(move |k| (length + k * longer, cell + k * further))
        };
        for first in ray(place(&points.base), a) {
            for second in ray(first, b) {
                if !ray(second, c).all(|(length, cell)| visit(&mut self.counts[length][cell])) {
                    return false;
                }
            }
        }
        true
    }

    fn add(&mut self, points: &LinearSet, change: i8) {
        self.all(points, |count| {
            *count = count.saturating_add_signed(change);
            true
        });
    }
}

impl Witnesses<'_> {
    /// Finds the first families: enough for every point that the table has paths for, and no more.
    pub fn cover_table(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let (table, last) = (self.table, self.table.paths());
        let mut reached = Counts::new(table, budget)?;
        self.pump.learn_long_edges(budget)?;
        for length in (1..=last).rev() {
            for cell in ones(table.cells(length)) {
                if reached.counts[length][cell] == 0
                    && let Some(family) =
                        self.pump.family(table.grid().point(length, cell), budget)?
                {
                    budget.spend(last.pow(3) / 16)?;
                    reached.add(&family.points, 1);
                    self.add(Witness { short: true, ..Witness::new(family)? }, budget)?;
                }
            }
        }
        for index in (0..self.families.len()).rev() {
            let points = &self.families[index].family.points;
            if reached.all(points, |count| *count > 1) {
                reached.add(points, -1);
                self.families.remove(index);
            }
        }
        Ok(())
    }
}
