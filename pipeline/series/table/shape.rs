//! How many cells a row of the body must have, so that its value is in the right column.

use anyhow::{Result, ensure};

use super::top::Top;
use crate::series::Format;
use crate::series::text::{Dialect, Row};

pub struct Shape {
    width: usize,
    /// The columns of numbers that a short row must still fill. If it lacks one, there is no telling
    /// which. Text at the end of a row, such as a remark, is often left off.
    needed: Vec<usize>,
}

impl Shape {
    /// The shape of the body of `top`, whose series is in the column at `place`.
    pub fn of(top: &Top, place: usize, dialect: Dialect, format: &Format) -> Self {
        // For each column, twice its cells with values, less those with other text.
        let mut margins = vec![0i64; top.width];
        for row in &top.body {
            for (margin, cell) in margins.iter_mut().zip(row.cells()) {
                *margin += if format.is_value(cell) { 2 } else { -i64::from(!cell.is_empty()) };
            }
        }
        let mut needed: Vec<usize> = (0..top.width).filter(|&other| margins[other] > 0).collect();
        if !dialect.is_spaced() {
            // A delimiter keeps the place of an empty cell. So only the last column is in doubt,
            // and not even that if the file has the habit of leaving off empty cells at the end.
            let last = needed.pop().unwrap_or(0);
            let short = top.body.iter().filter(|row| row.width() <= last).count();
            let is_habit = short > 1 && 3 * short >= top.body.len();
            needed = if is_habit || place == 0 || place >= last { Vec::new() } else { vec![last] };
        }
        Self { width: top.width, needed }
    }

    pub fn check(&self, row: &Row, dialect: Dialect, format: &Format) -> Result<()> {
        let (cells, width) = (row.width(), self.width);
        if cells > width {
            ensure!(
                row.extent() <= width,
                "it has more fields than the {width} of the lines above"
            );
        } else if cells < width {
            let is_filled = |&place: &usize| {
                place < cells && (!dialect.is_spaced() || format.is_meant_as_value(row.cell(place)))
            };
            ensure!(
                self.needed.iter().all(is_filled),
                "it has only {cells} of the table's {width} fields, and does not show which are \
                 missing; keep the place of each, as with `NA`"
            );
        }
        Ok(())
    }
}
