//! Where the series is in a table: its header, its body and its column.
//!
//! ```text
//! Demand in January      a title: left out
//! time,load              the header
//! UTC,MW                 units: left out, since its label is no time
//! 00:00,1                the body: rows of one width, with labels of one form
//! 01:00,3
//! Average,2              a summary: left out, since its label is no time
//! Source: the grid       a note: left out
//! ```
//!
//! A sample from the start of the file gives the [typical] rows, and from them the
//! [top] of the body and the [column]. The [end](body) of the body is found as the
//! rows stream by. Where labels do not tell, [summaries](summary) are known by their values.

mod body;
mod column;
mod header;
mod labels;
mod search;
mod shape;
mod summary;
mod top;
mod typical;

use anyhow::{Context, Result, ensure};

pub use self::body::Table;
pub use self::column::{listed, same_name};
use self::top::Top;
pub use self::typical::Typical;
use super::text::{Dialect, Row};
use super::{Format, Mark, Report};

/// Where the values are.
pub enum Layout<'a> {
    Row { line: u64, mark: Option<Mark>, report: Report },
    Table(Box<Table<'a>>),
}

impl<'a> Layout<'a> {
    /// The layout of a file that starts with `rows`.
    pub fn of(rows: &[Row], dialect: Dialect, format: &'a Format) -> Result<Self> {
        let end = rows.partition_point(|row| format.lines.last.is_none_or(|last| row.line <= last));
        let rows = &rows[..end];
        ensure!(!rows.is_empty(), "it holds no values");
        let mut top = Top::find(rows, None, dialect, format)?;
        if let Some(name) = format.column.as_ref().filter(|c| column::number(c, &top).is_none()) {
            let header = column::header_with(name, rows, &top, format)?;
            top = Top::find(rows, Some(header), dialect, format)?;
        }
        let mut report = Report::default();
        top.report(rows, format, &mut report);

        if top.is_single_row(format) {
            let row = top.body.first().context("it holds no values")?;
            return Ok(Self::Row { line: row.line, mark: format.mark_among(row.cells()), report });
        }
        let place = column::choose(&top, format, &mut report)?;
        top.check(rows, place, format, &mut report)?;
        Ok(Self::Table(Box::new(Table::new(top, place, dialect, format, report))))
    }
}
