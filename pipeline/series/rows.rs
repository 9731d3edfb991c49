//! Splits text into rows and cells, and knows the line of each.

use std::io::BufRead;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::report::quoted;
use crate::input;

/// The most bytes in a row of a table.
const MAX_ROW: usize = 1 << 22;
/// A series in one row is read in pieces of about this many bytes.
const PIECE: usize = 1 << 16;

/// How cells are set apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// A line is one cell.
    Whole,
    Delimited(u8),
    /// By one space or more, so that an empty cell leaves no trace.
    Spaces,
    /// By two spaces or more, so that a cell may have words.
    Aligned,
    /// By bars, with one more at each end of a row.
    Markdown,
}

impl Dialect {
    pub fn is_spaced(self) -> bool {
        matches!(self, Self::Spaces | Self::Aligned)
    }

    /// The first rows of `sample`. An error is left for the full reading to report.
    pub fn rows(self, sample: &[u8], most: usize) -> Vec<Row> {
        let (mut rows, mut row) = (Rows::new(sample, self, false), Row::default());
        // A quote that stays open may close after the sample, so its row counts.
        let next = || rows.next(&mut row).unwrap_or(true).then(|| row.clone());
        std::iter::from_fn(next).take(most).collect()
    }

    /// The place of the first delimiter in `text`.
    fn find(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::Whole => None,
            Self::Delimited(delimiter) => text.iter().position(|&byte| byte == delimiter),
            Self::Spaces => text.iter().position(|&byte| byte == b' '),
            Self::Aligned => text.windows(2).position(|pair| pair == b"  "),
            Self::Markdown => {
                (0..text.len()).find(|&at| text[at] == b'|' && !text[..at].ends_with(b"\\"))
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub text: String,
    cells: Vec<Range<usize>>,
    /// The line on which it starts, counted from 1.
    pub line: u64,
    /// How many blank lines come just before it, and whether those or a ruled line set it apart.
    pub blanks: u64,
    pub is_apart: bool,
}

impl Row {
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a str>, line: u64) -> Self {
        let mut row = Self { line, ..Self::default() };
        for cell in cells {
            row.cells.push(row.text.len()..row.text.len() + cell.len());
            row.text.push_str(cell);
        }
        row
    }

    /// The cell at `place` without its quotes and padding. Those past the end are empty.
    pub fn cell(&self, place: usize) -> &str {
        let cell = self.cells.get(place).map_or("", |range| &self.text[range.clone()]);
        let is_padding = |c: char| c.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(c);
        match cell.as_bytes() {
            [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
            _ => cell.trim_matches(is_padding),
        }
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> {
        (0..self.width()).map(|place| self.cell(place))
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The number of its cells, without the empty ones at the end.
    pub fn extent(&self) -> usize {
        self.width() - self.cells().rev().take_while(|cell| cell.is_empty()).count()
    }

    pub fn first_text(&self) -> &str {
        self.cells().find(|cell| !cell.is_empty()).unwrap_or_default()
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.text.trim_ascii_start().as_bytes(), [b'#', b'#' | b' ' | b'\t', ..])
    }

    /// Its first cells, fit for a message.
    pub fn quoted(&self) -> String {
        quoted(&self.cells().filter(|cell| !cell.is_empty()).take(24).collect::<Vec<_>>().join(" "))
    }

    /// Adds the cells of its text from `start` on. If a quote stays open, gives the start of that cell.
    fn split(&mut self, mut start: usize, dialect: Dialect) -> Option<usize> {
        let text = self.text.as_bytes();
        while start <= text.len() {
            start += text[start..].iter().take_while(|&&byte| byte == b' ').count();
            let mut after = start;
            while text.get(after) == Some(&b'"') {
                // A quote within quotes is doubled, so it closes them and opens them again.
                let Some(length) = text[after + 1..].iter().position(|&b| b == b'"') else {
                    return Some(start);
                };
                after += length + 2;
            }
            let end = dialect.find(&text[after..]).map_or(text.len(), |length| after + length);
            if after > start && text[after..end].trim_ascii().is_empty() {
                self.cells.push(start + 1..after - 1);
            } else if dialect == Dialect::Markdown {
                let rest = self.text[start..end].trim_start_matches(['*', '`']);
                let start = end - rest.len();
                self.cells.push(start..start + rest.trim_end_matches([' ', '*', '`']).len());
            } else if start < end || !dialect.is_spaced() {
                self.cells.push(start..end);
            }
            start = end + 1;
        }
        None
    }
}

/// Whether `line` is only layout: a rule such as `-----` or `|:--|-:|`, a fence around code, or an
/// empty comment.
pub fn is_ruled(line: &str, has_bars: bool) -> bool {
    let is_rule = || line.contains("---") || line.contains("===");
    let is_bar_rule = || has_bars && line.contains(['|', '+']) && line.contains(['-', '=']);
    let is_drawn = line.bytes().all(|byte| b"-=+:|# \t,;".contains(&byte));
    line.starts_with("```") || (is_drawn && (is_rule() || is_bar_rule() || line.starts_with('#')))
}

/// A stream of the rows that hold something.
pub struct Rows<R> {
    input: R,
    dialect: Dialect,
    /// Whether a long line comes in pieces, each as a row. `bytes` then holds the start of the next.
    cuts: bool,
    is_cut: bool,
    bytes: Vec<u8>,
    line: u64,
}

impl<R: BufRead> Rows<R> {
    pub fn new(input: R, dialect: Dialect, cuts: bool) -> Self {
        let cuts = cuts && matches!(dialect, Dialect::Delimited(_) | Dialect::Spaces);
        Self { input, dialect, cuts, is_cut: false, bytes: Vec::new(), line: 0 }
    }

    /// Reads the next row into `row`, unless the text has ended.
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        let has_bars = matches!(self.dialect, Dialect::Markdown | Dialect::Delimited(b'|'));
        (row.blanks, row.is_apart) = (0, false);
        loop {
            let is_piece = self.is_cut;
            row.text.clear();
            row.cells.clear();
            row.line = self.line + u64::from(!is_piece);
            if !self.add_line(row)? {
                return Ok(false);
            }
            let is_plain = row.text.starts_with(|c: char| c.is_ascii_digit());
            let is_declaration = row.line == 1 && declared(row.text.as_bytes()).is_some();
            if is_plain || !(is_declaration || is_ruled(row.text.trim(), has_bars)) {
                // A lone `""` is how programs write a missing value in one column.
                let is_marked = !is_plain && row.text.contains(['"', '|']);
                self.split(row)?;
                let is_lone_gap = is_marked && row.width() == 1;
                if is_plain || is_piece || self.is_cut || is_lone_gap || row.extent() > 0 {
                    return Ok(true);
                }
                row.blanks += 1;
            }
            row.is_apart = true;
        }
    }

    /// Finds the cells of `row`, with further lines while a quote is open.
    fn split(&mut self, row: &mut Row) -> Result<()> {
        if self.dialect == Dialect::Markdown {
            let inside = row.text.trim().strip_prefix('|').unwrap_or(&row.text);
            row.text = inside.strip_suffix('|').unwrap_or(inside).into();
        }
        let mut start = 0;
        while let Some(open) = row.split(start, self.dialect) {
            let mut quotes = 0;
            while quotes % 2 == 0 {
                let length = row.text.len();
                row.text.push('\n');
                if !self.add_line(row)? {
                    row.cells.push(open..open);
                    bail!("line {}: a quote opens here and is never closed", row.line);
                }
                quotes += row.text[length..].matches('"').count();
            }
            start = open;
        }
        Ok(())
    }

    /// Adds text to `row` up to the end of a line, which is LF, CRLF or CR, or else up to a cut.
    fn add_line(&mut self, row: &mut Row) -> Result<bool> {
        if !std::mem::take(&mut self.is_cut) {
            if self.input.fill_buf()?.is_empty() {
                return Ok(false);
            }
            self.line += 1;
        }
        let length = loop {
            let buffer = self.input.fill_buf()?;
            let length = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let (end, length) = (length.map(|at| buffer[at]), length.unwrap_or(buffer.len()));
            self.bytes.extend_from_slice(&buffer[..length]);
            self.input.consume(length + usize::from(end.is_some()));
            ensure!(
                row.text.len() + self.bytes.len() <= MAX_ROW,
                "line {}: the row is past the limit of {MAX_ROW} bytes{}",
                row.line,
                if row.text.is_empty() { "" } else { "; is a quote never closed?" }
            );
            if end == Some(b'\r') && self.input.fill_buf()?.starts_with(b"\n") {
                self.input.consume(1);
            }
            if end.is_some() || length == 0 {
                break self.bytes.len();
            } else if let Some(cut) = self.last_delimiter() {
                self.is_cut = true;
                break cut;
            }
        };
        row.text.push_str(&input::text(&self.bytes[..length]));
        self.bytes.drain(..length + usize::from(self.is_cut));
        Ok(true)
    }

    /// Where to cut the line that is being read: at its last delimiter outside quotes.
    fn last_delimiter(&self) -> Option<usize> {
        let bytes = Some(&self.bytes).filter(|bytes| self.cuts && bytes.len() > PIECE)?;
        let mut is_quoted = bytes.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        bytes.iter().rposition(|&byte| {
            is_quoted ^= byte == b'"';
            !is_quoted && self.dialect.find(&[byte]).is_some()
        })
    }
}

/// The delimiter in a first line such as `sep=;`, which is Excel's.
pub fn declared(text: &[u8]) -> Option<u8> {
    let (key, rest) = text.strip_prefix(b"\"").unwrap_or(text).split_at_checked(4)?;
    let is_sign =
        |&byte: &u8| byte != b'"' && (byte.is_ascii_punctuation() || b" \t".contains(&byte));
    rest.first().copied().filter(is_sign).filter(|_| key.eq_ignore_ascii_case(b"sep="))
}
