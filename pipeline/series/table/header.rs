//! The header: which of the rows above the body it is, and the name that it gives each column.

use super::typical::Typical;
use crate::series::cells::is_prose;
use crate::series::label::{Form, Kind};
use crate::series::text::{Dialect, Row};

#[derive(Debug)]
pub struct Header {
    /// Its place among the rows, and its line.
    pub index: usize,
    pub line: u64,
    pub names: Vec<String>,
}

impl Header {
    pub fn at(index: usize, rows: &[Row], typical: Option<&Typical>, dialect: Dialect) -> Self {
        let row = &rows[index];
        let mut names: Vec<String> = row.cells().map(String::from).collect();
        // numpy and gnuplot write the header as a comment.
        if names[0] == "#" && dialect.is_spaced() && typical.is_some_and(|t| t.width < row.width())
        {
            names.remove(0);
        } else if let Some(name) = names[0].strip_prefix("# ") {
            names[0] = name.trim_start().into();
        }
        if typical.is_some_and(|typical| lacks_first_name(row, typical, dialect)) {
            names.insert(0, String::new());
        }
        Self { index, line: row.line, names }
    }

    /// The place of the header in `above`, which are the rows above the body.
    ///
    /// Of the rows that stand together at the end, it is the first of those with the most names.
    /// Others below it may give units.
    pub fn find(above: &[Row], typical: &Typical, dialect: Dialect) -> Option<usize> {
        let last = above.len().checked_sub(1)?;
        if typical.width == 1 {
            return Some(last);
        }
        let is_title = |row: &Row| {
            let is_one_name = row.is_quoted() || !row.cell(0).contains(' ');
            let names_the_rest = is_one_name && lacks_first_name(row, typical, dialect);
            !names_the_rest
                && (row.width() == 1 || (row.extent() == 1 && typical.rows[0].extent() > 1))
        };
        let merit = |&index: &usize| {
            let names = Self::at(index, above, Some(typical), dialect).names;
            // The column of labels often has no name.
            let named = names.iter().skip(1).filter(|name| !name.is_empty()).count();
            (named.min(typical.width - 1), names.len() == typical.width, !is_prose(&names[0]))
        };
        let together = above.iter().rposition(|row| row.after_gap).unwrap_or(0)..=last;
        together.rev().filter(|&index| !is_title(&above[index])).max_by_key(merit)
    }
}

/// Whether `header` has no cell over the first column. R's `write.table` and a printed data frame
/// have none over the row names, and a date and a time with a space between them share one.
fn lacks_first_name(header: &Row, typical: &Typical, dialect: Dialect) -> bool {
    let first = typical.rows[0];
    if header.width() + 1 != typical.width || typical.rows.iter().all(|r| r.extent() < r.width()) {
        return false;
    }
    let counts = || (1..).zip(&typical.rows).all(|(number, row)| row.cell(0).parse() == Ok(number));
    let is_date_and_time =
        || Form::of(first.cell(0)).kind == Kind::Time && first.cell(1).contains(':');
    match dialect {
        _ if header.is_quoted() && first.is_quoted() => true,
        Dialect::Spaces | Dialect::Aligned if header.is_indented() && !first.is_indented() => true,
        Dialect::Spaces | Dialect::Aligned if is_date_and_time() => true,
        Dialect::Spaces | Dialect::Delimited(b'\t') => typical.rows.len() > 1 && counts(),
        _ => false,
    }
}
