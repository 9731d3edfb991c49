//! The results on standard output, for people or as JSON.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::{Value, json};

use super::selection::Results;

/// This many bytes are held back, so that a fault in all but a very long file prints nothing.
const HELD_BACK: usize = 1 << 20;

pub struct Output {
    json: bool,
    text: Vec<u8>,
    has_segments: bool,
    accepted: bool,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, text: Vec::new(), has_segments: false, accepted: true }
    }

    /// Writes the results of the whole series.
    pub fn whole(&mut self, results: &Results) -> Result<()> {
        self.accepted &= !results.values().any(Value::is_null);
        match self.json {
            true => writeln!(self.text, "{}", serde_json::to_string(results)?)?,
            false => self.table(results)?,
        }
        Ok(())
    }

    /// Writes the results of the next segment.
    pub fn segment(&mut self, start: u64, length: u64, results: Results) -> Result<()> {
        self.accepted &= !results.values().any(Value::is_null);
        let is_first = !std::mem::replace(&mut self.has_segments, true);
        if self.json {
            let segment = json!({"start": start, "length": length, "results": results});
            write!(self.text, "{}{segment}", if is_first { "[" } else { ",\n " })?;
        } else {
            let gap = if is_first { "" } else { "\n" };
            writeln!(self.text, "{gap}Values {start} to {}", start + length - 1)?;
            self.table(&results)?;
        }
        if self.text.len() > HELD_BACK {
            self.flush()?;
        }
        Ok(())
    }

    fn table(&mut self, results: &Results) -> io::Result<()> {
        let width = results.keys().map(String::len).max().unwrap_or(0);
        for (name, result) in results {
            let result = if result.is_null() { "not accepted".into() } else { result.to_string() };
            writeln!(self.text, "{name:width$}  {result}")?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut out = io::stdout().lock();
        out.write_all(&self.text)?;
        self.text.clear();
        out.flush()
    }

    /// Prints what is left, and says whether every automaton accepted.
    pub fn finish(mut self) -> Result<bool> {
        if self.json && self.has_segments {
            writeln!(self.text, "]")?;
        }
        self.flush()?;
        Ok(self.accepted)
    }
}
