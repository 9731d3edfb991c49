//! The ways in which cells are set apart, and which of them a file uses.

use anyhow::{Result, bail};

use super::{Row, Rows};
use crate::series::number::is_number;
use crate::series::table::{Typical, same_name};
use crate::series::{Format, excerpt};

/// The most rows that a dialect is tried on.
const TRIAL: usize = 2048;
/// The lines around a table that is copied from Markdown start with this.
const CODE_FENCE: &str = "```";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// A line is one cell.
    Whole,
    /// By this byte, which is not a space.
    Delimited(u8),
    /// By one space or more.
    Spaces,
    /// By two spaces or more, so that a cell may have words.
    Aligned,
    /// By bars, with one more at each end of a row.
    Markdown,
}

use Dialect::{Aligned, Delimited, Markdown, Spaces, Whole};

/// Those that are tried. One whose delimiter is less often a part of a cell comes first.
const USUAL: [Dialect; 6] =
    [Delimited(b'\t'), Delimited(b';'), Delimited(b'|'), Delimited(b','), Spaces, Whole];

impl Dialect {
    /// The dialect of a file that starts with `sample`.
    pub fn of(sample: &[u8], format: &Format) -> Result<Self> {
        let is_framed = |line: &[u8]| matches!(line.trim_ascii(), [b'|', .., b'|']);
        let lines = || sample.split(|byte| b"\r\n".contains(byte));
        let is_markdown = || lines().any(is_framed) && lines().any(is_ruled_with_bars);
        Ok(match format.delimiter.or_else(|| declared(sample)) {
            Some(b'|') | None if is_markdown() => Markdown,
            Some(b' ') => Spaces,
            Some(delimiter) => Delimited(delimiter),
            None => detected(sample, format)?,
        })
    }

    /// What sets cells apart in a [tidy](Self::tidy) line.
    pub fn delimiter(self) -> Option<u8> {
        match self {
            Whole => None,
            Delimited(delimiter) => Some(delimiter),
            Spaces => Some(b' '),
            Aligned => Some(b'\t'),
            Markdown => Some(b'|'),
        }
    }

    /// The byte at which a line may be cut into pieces that are read apart.
    pub(super) fn cut_at(self) -> Option<u8> {
        self.delimiter().filter(|_| matches!(self, Delimited(_) | Spaces))
    }

    /// Whether an empty cell leaves no trace.
    pub fn is_spaced(self) -> bool {
        matches!(self, Spaces | Aligned)
    }

    /// The rows of `sample`, without a `sep=` line. An error is left for the full reading to report.
    pub fn rows_of(self, sample: &[u8]) -> Vec<Row> {
        self.first_rows(sample, usize::MAX)
    }

    fn first_rows(self, sample: &[u8], most: usize) -> Vec<Row> {
        let (mut stream, mut row, mut rows) = (Rows::new(sample, self), Row::default(), Vec::new());
        // A quote that stays open may close after the sample, so its row counts.
        while rows.len() < most && stream.next(&mut row).unwrap_or(true) {
            if row.line > 1 || declared(sample).is_none() {
                rows.push(row.clone());
            }
        }
        rows
    }

    /// Adds `line` to `tidy` as plain CSV: with no frame, no ruling and no space before a quote.
    pub(super) fn tidy(self, line: &str, tidy: &mut String) {
        let line = line.trim_matches(' ');
        match self {
            // After a space, the quotes of `"1",5` are plain text, and it does not become `1,5`.
            Whole if goes_on_after_quote(line) => tidy.extend([" ", line]),
            _ if line.starts_with(CODE_FENCE) => {}
            Whole => tidy.push_str(line),
            Markdown | Delimited(b'|') if is_ruled_with_bars(line.as_bytes()) => {}
            _ if is_ruled(line) => {}
            Delimited(delimiter) if line.contains(" \"") => {
                let cells = line.split(char::from(delimiter));
                join(cells.map(unindented_quote), delimiter, tidy)
            }
            Delimited(_) => tidy.push_str(line),
            Spaces => join(line.split(' ').filter(|cell| !cell.is_empty()), b' ', tidy),
            Aligned => join(line.split("  ").map(str::trim).filter(|c| !c.is_empty()), b'\t', tidy),
            Markdown => {
                let inside = line.strip_prefix('|').unwrap_or(line);
                let inside = inside.strip_suffix('|').unwrap_or(inside).replace("\\|", "¦");
                join(inside.split('|').map(|cell| cell.trim_matches([' ', '*', '`'])), b'|', tidy);
                if tidy.is_empty() && line.starts_with('|') {
                    tidy.push_str("\"\"");
                }
            }
        }
    }
}

fn join<'a>(cells: impl Iterator<Item = &'a str>, delimiter: u8, line: &mut String) {
    for (place, cell) in cells.enumerate() {
        line.extend((place > 0).then_some(char::from(delimiter)));
        line.push_str(cell);
    }
}

fn goes_on_after_quote(line: &str) -> bool {
    let Some(inside) = line.strip_prefix('"') else { return false };
    inside.replace("\"\"", "").split_once('"').is_some_and(|(_, rest)| !rest.trim().is_empty())
}

fn unindented_quote(cell: &str) -> &str {
    Some(cell.trim_start_matches(' ')).filter(|cell| cell.starts_with('"')).unwrap_or(cell)
}

/// Whether `line` is a rule such as `-----  ----`.
fn is_ruled(line: &str) -> bool {
    line.bytes().all(|byte| b"-=+ \t,;".contains(&byte))
        && ["---", "==="].iter().any(|rule| line.contains(rule))
}

/// Whether `line` is a rule such as `|:--|-:|` or `+---+`.
fn is_ruled_with_bars(line: &[u8]) -> bool {
    let has_any = |signs: &[u8]| line.iter().any(|byte| signs.contains(byte));
    line.iter().all(|byte| b"-=:|+ ".contains(byte)) && has_any(b"|+") && has_any(b"-=")
}

/// The delimiter in a first line such as `sep=;`, which is Excel's.
fn declared(sample: &[u8]) -> Option<u8> {
    let (key, rest) = sample.strip_prefix(b"\"").unwrap_or(sample).split_at_checked(4)?;
    let is_sign =
        |&byte: &u8| byte != b'"' && (byte.is_ascii_punctuation() || b" \t".contains(&byte));
    rest.first().copied().filter(is_sign).filter(|_| key.eq_ignore_ascii_case(b"sep="))
}

/// How well a dialect fits a sample.
struct Trial {
    dialect: Dialect,
    /// The number of rows that it splits and finds a value in.
    weight: usize,
    /// Whether a row above those has as many cells, and no value.
    has_header: bool,
    splits: bool,
}

impl Trial {
    fn new(dialect: Dialect, sample: &[u8], format: &Format) -> Self {
        let mut rows = dialect.first_rows(sample, TRIAL);
        if dialect == Whole {
            // A line that is just a value is strong evidence, if no other dialect would split it.
            let is_plain =
                |row: &&Row| format.is_value(row.cell(0)) && !row.cell(0).contains([',', ' ']);
            let weight = 2 * rows.iter().filter(is_plain).count();
            return Self { dialect, weight, has_header: false, splits: true };
        }
        rows.retain(|row| row.width() > 1);
        let typical = Typical::among(&rows, format);
        let has_header = typical.as_ref().is_some_and(|typical| {
            let mut above = rows.iter().take_while(|row| row.line < typical.rows[0].line);
            above.any(|row| row.width() == typical.width && !row.cells().any(is_number))
        });
        let has_value = |row: &&Row| row.cells().any(|cell| format.is_meant_as_value(cell));
        let weight = rows.iter().filter(has_value).count();
        Self { dialect, weight, has_header, splits: !rows.is_empty() }
    }
}

/// The first usual dialect that splits the rows with values more than half as well as any.
fn detected(sample: &[u8], format: &Format) -> Result<Dialect> {
    let trials = USUAL.map(|dialect| Trial::new(dialect, sample, format));
    let best = trials.iter().map(|trial| trial.weight).max().unwrap_or(0);
    let fits = |trial: &&Trial| if best == 0 { trial.splits } else { 2 * trial.weight > best };
    let Some(found) = trials.iter().find(fits) else { return Ok(Whole) };
    if !matches!(found.dialect, Delimited(b',') | Spaces) {
        return Ok(found.dialect);
    }
    if has_a_number_a_line(sample, found.dialect, format)? {
        return Ok(Whole);
    }
    // Commas may be decimal, and single spaces may be within cells. A header shows it.
    let rivals = [Spaces, Aligned].map(|dialect| Trial::new(dialect, sample, format));
    let is_better = |rival: &&Trial| rival.has_header && 2 * rival.weight > found.weight;
    let rival = rivals.iter().find(is_better).filter(|_| !found.has_header && found.weight > 0);
    Ok(rival.unwrap_or(found).dialect)
}

/// Whether lines that `dialect` splits are each one number all the same, such as `1,5` or `1 500`.
fn has_a_number_a_line(sample: &[u8], dialect: Dialect, format: &Format) -> Result<bool> {
    let lines = Whole.first_rows(sample, TRIAL);
    // `,0` is the header that pandas writes.
    let is_value = |line: &Row| format.is_value(line.cell(0)) && !line.cell(0).starts_with(',');
    let values: Vec<usize> = (0..lines.len()).filter(|&index| is_value(&lines[index])).collect();
    let Some(&middle) = values.get(values.len() / 2) else { return Ok(false) };
    let start =
        lines[..middle].iter().rposition(|line| !is_value(line)).map_or(0, |index| index + 1);
    let (above, rest) = lines.split_at(start);
    let body: Vec<&Row> = rest.iter().filter(|line| is_value(line)).collect();
    let has_digit = |line: &&Row| line.cell(0).contains(|c: char| c.is_ascii_digit());
    if 2 * body.len() <= lines.iter().filter(has_digit).count() {
        return Ok(false);
    }
    let splits = |line: &Row| line.cell(0).bytes().any(|byte| Some(byte) == dialect.delimiter());
    let is_named = |line: &Row| format.column.as_ref().is_some_and(|c| same_name(c, line.cell(0)));
    let header_splits = above.last().is_some_and(|line| splits(line) && !is_named(line));
    let is_told =
        above.last().is_some_and(is_named) || (format.mark.is_some() && format.column.is_none());
    let is_uneven = !header_splits && !body.iter().all(|line| splits(line) || line.is_quoted());
    if is_told || is_uneven || body.iter().all(|line| line.is_quoted()) {
        return Ok(true);
    }
    if !header_splits && format.column.is_none() && (body.len() > 1 || !above.is_empty()) {
        bail!(
            "line {}: `{}` may be one number or several columns; say which with \
             `--decimal comma` or `--decimal point`, or with `--column`",
            body[0].line,
            excerpt(body[0].cell(0))
        );
    }
    Ok(false)
}
