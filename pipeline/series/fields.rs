//! Splits delimited text into fields, one at a time, so that a row may be of any length.
//!
//! A CSV library would hold a whole row, and would let a quote that is never closed swallow the
//! rest of the file in silence.

use std::io::BufRead;

use anyhow::{Result, bail};

/// The longest field, in bytes.
const MAX_FIELD: usize = 1 << 20;

/// A cell of the table.
#[derive(Clone, Debug, Default)]
pub struct Field {
    /// Without its quotes and the spaces around it.
    pub text: String,
    pub quoted: bool,
    /// The line on which it starts, counted from 1.
    pub line: u64,
    /// Its place in its row, counted from 0.
    pub place: usize,
    pub ends_row: bool,
}

/// A stream of fields. Lines end in LF, CRLF or CR. A run of spaces is one delimiter, and `None`
/// makes each line one field.
pub struct Fields<R> {
    input: R,
    delimiter: Option<u8>,
    bytes: Vec<u8>,
    line: u64,
    place: usize,
}

impl<R: BufRead> Fields<R> {
    pub fn new(input: R, delimiter: Option<u8>) -> Self {
        Self { input, delimiter, bytes: Vec::new(), line: 1, place: 0 }
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf()?.first().copied())
    }

    fn skip(&mut self, byte: u8) -> Result<bool> {
        let found = self.peek()? == Some(byte);
        self.input.consume(found.into());
        Ok(found)
    }

    /// The next byte, with any line end as LF.
    fn take(&mut self) -> Result<Option<u8>> {
        let Some(byte) = self.peek()? else { return Ok(None) };
        self.input.consume(1);
        if byte == b'\r' {
            self.skip(b'\n')?;
        } else if byte != b'\n' {
            return Ok(Some(byte));
        }
        self.line += 1;
        Ok(Some(b'\n'))
    }

    /// Reads the next field into `field`, unless the text has ended.
    pub fn next(&mut self, field: &mut Field) -> Result<bool> {
        while self.skip(b' ')? {}
        if self.place == 0 && self.peek()?.is_none() {
            return Ok(false);
        }
        (field.line, field.place, field.quoted) = (self.line, self.place, self.skip(b'"')?);
        let (line, mut open) = (self.line, field.quoted);
        self.bytes.clear();
        field.ends_row = loop {
            match self.take()? {
                None if open => bail!("line {line}: a quote opens here and is never closed"),
                Some(b'"') if open && !self.skip(b'"')? => open = false,
                None => break true,
                Some(b'\n') if !open => break true,
                byte if !open && byte == self.delimiter => break false,
                Some(_) if self.bytes.len() == MAX_FIELD => {
                    let cause = if open { "; is its quote never closed?" } else { "" };
                    bail!("line {line}: a field is past the limit of {MAX_FIELD} bytes{cause}")
                }
                Some(byte) => self.bytes.push(byte),
            }
        };
        if !field.ends_row && self.delimiter == Some(b' ') {
            while self.skip(b' ')? {}
            field.ends_row = matches!(self.peek()?, None | Some(b'\r' | b'\n'));
            if field.ends_row {
                self.take()?;
            }
        }
        self.place = if field.ends_row { 0 } else { self.place + 1 };
        let padding =
            |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
        field.text.clear();
        field.text.push_str(crate::input::text(&self.bytes).trim_matches(padding));
        Ok(true)
    }
}

/// Whether a row holds nothing. A lone `""` is how programs write a missing value in one column.
pub fn is_blank(row: &[Field]) -> bool {
    row.iter().all(|field| field.text.is_empty()) && !matches!(row, [only] if only.quoted)
}
