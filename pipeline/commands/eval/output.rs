//! The results on standard output, for people or as JSON.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use anyhow::Result;
use serde_json::json;
use tsinv_solving::internal::evaluation::Outcome;

use super::rules::Broken;
use crate::names::Named;

/// This many bytes are held back, so that a fault in all but a very long file prints nothing.
const HELD_BACK: usize = 1 << 20;
/// The key for the first place that breaks the values or a rule. No constraint can have this name.
const BROKEN_RULE: &str = "broken rule";

/// The last object of JSON is left open until the end, since it may get one more key.
pub struct Output<'a> {
    constraints: &'a [Named],
    json: bool,
    text: Vec<u8>,
    has_segments: bool,
    accepted: bool,
}

impl<'a> Output<'a> {
    pub fn new(constraints: &'a [Named], json: bool) -> Self {
        Self { constraints, json, text: Vec::new(), has_segments: false, accepted: true }
    }

    /// Writes the result of each constraint. In JSON a number has all its digits.
    pub fn whole(&mut self, results: &[Outcome]) -> Result<()> {
        self.accepted &= !results.contains(&Outcome::NotAccepted);
        let width = self.constraints.iter().map(|named| named.name.len()).max().unwrap_or(0);
        self.text.extend(self.json.then_some(b'{'));
        for (place, (Named { name, .. }, result)) in
            self.constraints.iter().zip(results).enumerate()
        {
            let comma = if place > 0 { "," } else { "" };
            match result {
                _ if !self.json => writeln!(self.text, "{name:width$}  {result}")?,
                Outcome::Number(number) => write!(self.text, r#"{comma}"{name}":{number}"#)?,
                Outcome::NoMatch | Outcome::NotAccepted => {
                    write!(self.text, r#"{comma}"{name}":null"#)?
                }
            }
        }
        Ok(())
    }

    /// Writes the results of the next segment, which has these `places`.
    pub fn segment(&mut self, places: RangeInclusive<u64>, results: &[Outcome]) -> Result<()> {
        let (start, end) = places.into_inner();
        let is_first = !std::mem::replace(&mut self.has_segments, true);
        if self.json {
            let (before, length) = (if is_first { "[" } else { "},\n " }, end - start + 1);
            write!(self.text, r#"{before}{{"start":{start},"length":{length},"results":"#)?;
        } else {
            writeln!(self.text, "{}Values {start} to {end}", if is_first { "" } else { "\n" })?;
        }
        self.whole(results)?;
        self.text.extend(self.json.then_some(b'}'));
        if self.text.len() > HELD_BACK {
            self.flush()?;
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
    pub fn finish(mut self, broken: Option<&Broken>) -> Result<bool> {
        if let Some(Broken { breach, lines }) = broken.filter(|_| self.json) {
            let values = [breach.places.start + 1, breach.places.end];
            let record = json!({"text": breach.to_string(), "values": values, "lines": lines});
            let comma = if self.text.ends_with(b"{") { "" } else { "," };
            write!(self.text, r#"{comma}"{BROKEN_RULE}":{record}"#)?;
        }
        if self.json {
            writeln!(self.text, "}}{}", if self.has_segments { "]" } else { "" })?;
        }
        self.flush()?;
        Ok(self.accepted)
    }
}
