//! The results on standard output, for people or as JSON.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};
use tsinv_model::internal::Breach;

use super::selection::Results;

/// This many bytes are held back, so that a fault in all but a very long file prints nothing.
const HELD_BACK: usize = 1 << 20;

/// The key for the first place that breaks the values or a rule. No constraint can have this name.
const BROKEN_RULE: &str = "broken rule";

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
            true => self.open_object(results)?,
            false => self.table(results)?,
        }
        Ok(())
    }

    /// Writes the results of the next segment.
    pub fn segment(&mut self, places: RangeInclusive<u64>, results: &Results) -> Result<()> {
        self.accepted &= !results.values().any(Value::is_null);
        let is_first = !std::mem::replace(&mut self.has_segments, true);
        let (start, end) = places.into_inner();
        if self.json {
            write!(self.text, "{}", if is_first { "[" } else { "},\n " })?;
            self.open_object(
                &json!({"start": start, "length": end - start + 1, "results": results}),
            )?;
        } else {
            let gap = if is_first { "" } else { "\n" };
            writeln!(self.text, "{gap}Values {start} to {end}")?;
            self.table(results)?;
        }
        if self.text.len() > HELD_BACK {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes `object` without its closing brace, since the last one may get one more key.
    fn open_object(&mut self, object: &impl Serialize) -> Result<()> {
        serde_json::to_writer(&mut self.text, object)?;
        self.text.pop();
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
    pub fn finish(mut self, breach: Option<&Breach>) -> Result<bool> {
        if let Some(breach) = breach.filter(|_| self.json) {
            let (values, lines) = ([breach.places.start + 1, breach.places.end], breach.lines);
            let record = json!({"text": breach.to_string(), "values": values, "lines": lines});
            let comma = if self.text.ends_with(b"{") { "" } else { "," };
            write!(self.text, "{comma}\"{BROKEN_RULE}\":{record}")?;
        }
        if self.json {
            writeln!(self.text, "}}{}", if self.has_segments { "]" } else { "" })?;
        }
        self.flush()?;
        Ok(self.accepted)
    }
}
