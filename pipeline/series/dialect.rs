//! Which way of setting cells apart a file uses.

use anyhow::{Result, bail};

use super::cells::Cells;
use super::cells::is_number;
use super::options::Options;
use super::rows::Dialect::{self, Aligned, Delimited, Markdown, Spaces, Whole};
use super::rows::{Row, declared, is_ruled};
use super::words::same_name;
use crate::input;

/// The most rows that a dialect is tried on.
const TRIAL: usize = 2048;
/// Those that are tried. One whose delimiter is less often a part of a cell comes first.
const USUAL: [Dialect; 6] =
    [Delimited(b'\t'), Delimited(b';'), Delimited(b'|'), Delimited(b','), Spaces, Whole];

/// The dialect of a file that starts with `sample`.
pub fn of(sample: &[u8], options: &Options) -> Result<Dialect> {
    let text = input::text(sample);
    let lines = || text.split(['\r', '\n']).map(str::trim);
    let is_markdown = lines().any(|line| matches!(line.as_bytes(), [b'|', .., b'|']))
        && lines().any(|line| line.contains(['|', '+']) && is_ruled(line, true));
    Ok(match options.delimiter.or_else(|| declared(sample)) {
        Some(b'|') | None if is_markdown => Markdown,
        Some(b' ') => Spaces,
        Some(delimiter) => Delimited(delimiter),
        None => detected(sample, options)?,
    })
}

/// How well a dialect fits a sample.
struct Trial {
    dialect: Dialect,
    splits: bool,
    /// The number of rows that it splits and finds a value in.
    weight: usize,
    /// Whether a row above the middle one of those has as many cells, and no number.
    has_header: bool,
}

impl Trial {
    fn new(dialect: Dialect, sample: &[u8], options: &Options) -> Self {
        let mut rows = dialect.rows(sample, TRIAL);
        rows.retain(|row| dialect == Whole || row.width() > 1);
        let cells = Cells::new(options, &rows);
        // A line that is just a value is strong evidence, if no other dialect would split it.
        let is_plain = |cell: &str| cells.is_value(cell) && !cell.contains([',', ' ']);
        let counts =
            |row: &&Row| if dialect == Whole { is_plain(row.cell(0)) } else { cells.are_in(row) };
        let found: Vec<&Row> = rows.iter().filter(counts).collect();
        let has_header = found.get(found.len() / 2).is_some_and(|middle| {
            let mut above = rows.iter().take_while(|row| row.line < middle.line);
            above.any(|row| row.width() == middle.width() && !row.cells().any(is_number))
        });
        let weight = found.len() * if dialect == Whole { 2 } else { 1 };
        Self { dialect, splits: !rows.is_empty(), weight, has_header }
    }
}

/// The first usual dialect that splits the rows with values more than half as well as any.
fn detected(sample: &[u8], options: &Options) -> Result<Dialect> {
    let trials = USUAL.map(|dialect| Trial::new(dialect, sample, options));
    let best = trials.iter().map(|trial| trial.weight).max().unwrap_or(0);
    let fits = |trial: &&Trial| if best == 0 { trial.splits } else { 2 * trial.weight > best };
    let Some(found) = trials.iter().find(fits) else { return Ok(Whole) };
    let delimiter = match found.dialect {
        Delimited(b',') => ',',
        Spaces => ' ',
        other => return Ok(other),
    };
    if !options.across && has_a_number_a_line(sample, delimiter, options)? {
        return Ok(Whole);
    }
    // Commas may be decimal, and single spaces may be within cells. A header shows it.
    let rivals = [Spaces, Aligned].map(|dialect| Trial::new(dialect, sample, options));
    let is_better = |rival: &&Trial| rival.has_header && 2 * rival.weight > found.weight;
    let rival = rivals.iter().find(is_better).filter(|_| !found.has_header && found.weight > 0);
    Ok(rival.unwrap_or(found).dialect)
}

/// Whether lines with `delimiter` in them are each one number all the same, as `1,5` and `1 500` are.
fn has_a_number_a_line(sample: &[u8], delimiter: char, options: &Options) -> Result<bool> {
    let lines = Whole.rows(sample, TRIAL);
    // `,0` is the header that pandas writes.
    let is_value = |line: &&Row| is_number(line.cell(0)) && !line.cell(0).starts_with(',');
    let mut body: Vec<&Row> = lines.iter().filter(is_value).collect();
    let has_digit = |line: &&Row| line.cell(0).contains(|c: char| c.is_ascii_digit());
    if 2 * body.len() <= lines.iter().filter(has_digit).count() {
        return Ok(false);
    }
    let above = lines.iter().rfind(|line| line.line < body[body.len() / 2].line && !is_value(line));
    body.retain(|line| above.is_none_or(|above| above.line < line.line));
    let splits = |line: &Row| line.cell(0).contains(delimiter);
    let is_quoted = |line: &Row| line.text.starts_with('"');
    let is_named = above
        .zip(options.column.as_ref())
        .is_some_and(|(line, name)| same_name(name, line.cell(0)));
    let is_told = is_named || (options.decimal.is_some() && options.column.is_none());
    let header_splits = above.is_some_and(splits);
    let is_uneven = !header_splits && !body.iter().all(|line| splits(line) || is_quoted(line));
    if is_told || is_uneven || body.iter().all(|line| is_quoted(line)) {
        return Ok(true);
    }
    if !header_splits && options.column.is_none() && (body.len() > 1 || above.is_some()) {
        bail!(
            "line {}: {} may be one number or several columns; say which with `--decimal comma` or \
             `--decimal point`, or with `--column`",
            body[0].line,
            body[0].quoted()
        );
    }
    Ok(false)
}
