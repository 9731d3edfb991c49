//! Splits text into rows and cells. The `csv` crate does the quoting.

mod dialect;
mod feed;

use std::io::BufRead;

use anyhow::{Result, ensure};
use csv::{ReaderBuilder, StringRecord, Terminator};

pub use self::dialect::Dialect;
use self::feed::Feed;
use super::excerpt;

/// A delimiter that is in no UTF-8 text.
const NO_DELIMITER: u8 = 0xff;

/// A row that holds something.
#[derive(Clone, Debug, Default)]
pub struct Row {
    record: StringRecord,
    /// The line on which it starts, counted from 1.
    pub line: u64,
    /// The first byte of that line.
    opening: u8,
    /// Whether a blank line or a ruled one comes before it.
    pub after_gap: bool,
    /// Whether it is a piece of a long row, and not the last.
    pub goes_on: bool,
}

impl Row {
    /// The cell at `place` without its quotes and padding. Those past the end are empty.
    pub fn cell(&self, place: usize) -> &str {
        self.record.get(place).map_or("", unpadded)
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.record.iter().map(unpadded)
    }

    /// The number of its cells.
    pub fn width(&self) -> usize {
        self.record.len()
    }

    /// The number of its cells, without the empty ones at the end.
    pub fn extent(&self) -> usize {
        self.width() - self.cells().rev().take_while(|cell| cell.is_empty()).count()
    }

    /// The first cell that is not empty.
    pub fn first_text(&self) -> &str {
        self.cells().find(|cell| !cell.is_empty()).unwrap_or_default()
    }

    pub fn is_quoted(&self) -> bool {
        self.opening == b'"'
    }

    pub fn is_indented(&self) -> bool {
        self.opening == b' '
    }

    /// Its first cells, fit for a message.
    pub fn excerpt(&self) -> String {
        let filled = self.cells().filter(|cell| !cell.is_empty());
        excerpt(&filled.take(24).collect::<Vec<_>>().join(" "))
    }

    /// A lone `""` is not blank: it is how programs write a missing value in one column.
    fn is_blank(&self) -> bool {
        self.extent() == 0 && !(self.width() == 1 && self.record[0].is_empty())
    }
}

fn unpadded(cell: &str) -> &str {
    // Nearly every cell has no padding, and its bytes tell that quickly.
    if let [first, .., last] | [first @ last] = cell.as_bytes()
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return cell;
    }
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
    })
}

/// A stream of rows.
pub struct Rows<R> {
    reader: csv::Reader<Feed<R>>,
    /// The line on which the last row ended.
    last_line: u64,
}

impl<R: BufRead> Rows<R> {
    pub fn new(input: R, dialect: Dialect) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(dialect.delimiter().unwrap_or(NO_DELIMITER))
            .terminator(Terminator::Any(b'\n'))
            .has_headers(false)
            .flexible(true)
            .from_reader(Feed::new(input, dialect));
        Self { reader, last_line: 0 }
    }

    pub fn dialect(&self) -> Dialect {
        self.reader.get_ref().dialect
    }

    /// From here on, gives a long row in pieces, so that it is never in memory.
    pub fn cut_long_rows(&mut self) {
        self.reader.get_mut().cuts = true;
    }

    /// Reads the next row into `row`, unless the text has ended.
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            self.reader.get_mut().start_row();
            if !self.reader.read_record(&mut row.record)? {
                return Ok(false);
            }
            let feed = self.reader.get_ref();
            (row.line, row.opening, row.goes_on) = (feed.row_line, feed.opening, feed.is_cut);
            // Every line is fed with its end, so only an open quote reads on to the end of the text.
            ensure!(!feed.has_ended, "line {}: a quote opens here and is never closed", row.line);
            let is_piece = row.goes_on || row.line == self.last_line;
            if is_piece || !row.is_blank() {
                row.after_gap = row.line > self.last_line + 1;
                self.last_line = feed.line;
                return Ok(true);
            }
        }
    }
}
