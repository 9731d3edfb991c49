//! Feeds text to the CSV reader one line at a time, so that each row's line is known and its size
//! is bounded. On the way a line becomes UTF-8 that ends in LF, and loses what is only layout.

use std::io::{self, BufRead, Read};

use super::Dialect;

/// The most bytes in a row of a table.
const MAX_ROW: usize = 1 << 22;
/// A row that may be cut is cut at the first delimiter after this many bytes.
const PIECE: usize = 1 << 16;

pub struct Feed<R> {
    input: R,
    pub dialect: Dialect,
    /// Whether long lines are fed in pieces, each as if it were a line.
    pub cuts: bool,
    /// The number of the line that is being fed, and whether more of it is to come.
    pub line: u64,
    pub is_cut: bool,
    pub has_ended: bool,
    /// Of the row that is being read: its first line, its first byte, and its size so far.
    pub row_line: u64,
    pub opening: u8,
    row_size: usize,
    raw: Vec<u8>,
    tidy: String,
    /// How many bytes of `tidy` have been fed.
    fed: usize,
}

impl<R: BufRead> Feed<R> {
    pub fn new(input: R, dialect: Dialect) -> Self {
        Self {
            input,
            dialect,
            cuts: false,
            line: 0,
            is_cut: false,
            has_ended: false,
            row_line: 0,
            opening: 0,
            row_size: 0,
            raw: Vec::new(),
            tidy: String::new(),
            fed: 0,
        }
    }

    pub fn start_row(&mut self) {
        self.row_size = 0;
    }

    /// Puts the next line in `tidy`, which stays empty at the end of the text.
    fn next_line(&mut self) -> io::Result<()> {
        self.tidy.clear();
        self.fed = 0;
        let goes_on = std::mem::take(&mut self.is_cut);
        if !goes_on && self.input.fill_buf()?.is_empty() {
            self.has_ended = true;
            return Ok(());
        }
        self.line += u64::from(!goes_on);
        if self.row_size == 0 {
            self.row_line = self.line;
        }
        self.read_raw()?;
        self.dialect.tidy(&crate::input::text(&self.raw), &mut self.tidy);
        if goes_on && self.tidy.is_empty() && !self.dialect.is_spaced() {
            // The row was cut at its last delimiter, and the empty cell after that must not be lost.
            self.tidy.push_str("\"\"");
        }
        if self.row_size == 0 {
            self.opening = self.raw.first().copied().unwrap_or_default();
        }
        if self.row_size > 0 || !self.tidy.is_empty() {
            self.row_size += self.raw.len() + 1;
        }
        self.tidy.push('\n');
        Ok(())
    }

    /// Reads up to the end of the line, which is LF, CRLF or CR, or else up to a cut.
    fn read_raw(&mut self) -> io::Result<()> {
        self.raw.clear();
        let cut_at = self.dialect.cut_at().filter(|_| self.cuts);
        let (mut size, mut quotes) = (0, 0);
        let mut is_end = |&byte: &u8| {
            size += 1;
            quotes += usize::from(byte == b'"');
            matches!(byte, b'\r' | b'\n')
                || (size > PIECE && Some(byte) == cut_at && quotes % 2 == 0)
        };
        loop {
            let buffer = self.input.fill_buf()?;
            let length = buffer.iter().position(&mut is_end).unwrap_or(buffer.len());
            let end = buffer.get(length).copied();
            self.raw.extend_from_slice(&buffer[..length]);
            self.input.consume(length + usize::from(end.is_some()));
            if self.row_size + self.raw.len() > MAX_ROW {
                let cause = if self.row_size > 0 { "; is a quote never closed?" } else { "" };
                return Err(io::Error::other(format!(
                    "line {}: the row is past the limit of {MAX_ROW} bytes{cause}",
                    self.row_line
                )));
            }
            match end {
                None if length > 0 => continue,
                Some(b'\r') if self.input.fill_buf()?.starts_with(b"\n") => self.input.consume(1),
                None | Some(b'\r' | b'\n') => {}
                Some(_) => self.is_cut = true,
            }
            return Ok(());
        }
    }
}

impl<R: BufRead> Read for Feed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.fed == self.tidy.len() {
            self.next_line()?;
        }
        let count = (&self.tidy.as_bytes()[self.fed..]).read(buffer)?;
        self.fed += count;
        Ok(count)
    }
}
