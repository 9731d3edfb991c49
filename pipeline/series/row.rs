//! A series that is written in a single row, which may be of any length.

use std::io::BufRead;

use anyhow::{Context, Result, ensure};

use super::cells::Parser;
use super::report::LeftOut;
use super::text::{Row, Rows};
use super::{Each, Format, Mark, Report};

/// Reads the row on `line`.
pub fn read(
    mut rows: Rows<impl BufRead>,
    line: u64,
    mark: Option<Mark>,
    mut report: Report,
    format: &Format,
    each: Each,
) -> Result<Report> {
    let mut parser = Parser::new(format, mark, rows.dialect().delimiter());
    let (mut row, mut count, mut below) = (Row::default(), 0, None);
    rows.cut_long_rows();
    while rows.next(&mut row)? && format.lines.last.is_none_or(|last| row.line <= last) {
        if row.line == line {
            for (place, cell) in row.cells().enumerate() {
                let is_last = place + 1 == row.width() && !row.goes_on;
                ensure!(
                    !(is_last && cell.is_empty()),
                    "line {line}: the row ends with a delimiter, so a value is missing"
                );
                count += 1;
                let value = parser.value(cell);
                each(value.with_context(|| format!("line {line}, value {count}"))?, line)?;
            }
        } else if row.line > line {
            ensure!(
                !format.is_meant_as_value(row.first_text()),
                "line {}: a second row follows the series; choose a column with `--column`, or a \
                 row with `--lines`",
                row.line
            );
            below.get_or_insert_with(|| LeftOut::of(&row)).last = row.line;
        }
    }
    below.into_iter().for_each(|rows| report.left_out(rows, "below the values"));
    report.source = "a row".into();
    Ok(report)
}
