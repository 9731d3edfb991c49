//! A series that is a JSON array: of values, or of objects or arrays that each hold one.
//!
//! serde_json checks the syntax, an element at a time. It would round long decimals, so the reader
//! under it keeps the bytes of each element, and a number is parsed from those.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::{self, BufRead, Read};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserializer as _;
use serde::de::{Error as _, IgnoredAny, SeqAccess, Visitor};
use serde_json::Value;

use super::cells::Parser;
use super::table::{listed, same_name};
use super::{Decimal, Each, Format, Mark, Report, excerpt};

/// The most bytes in an element.
const MAX_ELEMENT: usize = 1 << 20;

/// Whether a text that starts with `sample` is meant as JSON. A title such as `[Data]` is not.
pub fn is_json(sample: &[u8]) -> bool {
    let text = sample.trim_ascii();
    let is_sound = || serde_json::from_slice::<IgnoredAny>(text).err().is_none_or(|e| e.is_eof());
    let mut first_line = text.iter().take_while(|byte| !b"\r\n".contains(byte));
    match text.first() {
        Some(b'[') => is_sound() || text.ends_with(b"]") || !first_line.any(|&byte| byte == b']'),
        Some(b'{') => is_sound(),
        _ => false,
    }
}

pub fn read(input: impl BufRead, format: &Format, each: Each) -> Result<Report> {
    ensure!(
        format.lines.first.is_none() && format.lines.last.is_none(),
        "`--lines` does not apply to a JSON array"
    );
    let tape = Tape { bytes: RefCell::default(), line: Cell::new(1) };
    let mut json = serde_json::Deserializer::from_reader(Recorder { input, tape: &tape });
    let parser = Parser::new(format, format.mark, None);
    let mut array = Array { format, parser, tape: &tape, each, key: None, failure: None };
    let parsed = json.deserialize_seq(&mut array).and_then(|()| json.end());
    if let Some(failure) = array.failure {
        return Err(failure);
    }
    parsed.context("it does not read as a JSON array")?;
    let mut report = Report::default();
    report.source = match array.key {
        Some(key) => format!("the field `{}` in a JSON array", excerpt(&key)),
        None => "a JSON array".into(),
    };
    Ok(report)
}

/// The bytes read since the last element, and the line on which they start.
struct Tape {
    bytes: RefCell<Vec<u8>>,
    line: Cell<u64>,
}

impl Tape {
    /// The text of the element that was just read, and its first line.
    fn take(&self) -> (String, u64) {
        let bytes = self.bytes.take();
        let is_padding = |byte: &u8| b" \t\r\n,[]".contains(byte);
        let start = bytes.iter().take_while(|byte| is_padding(byte)).count();
        let end = bytes.iter().rposition(|byte| !is_padding(byte)).map_or(start, |last| last + 1);
        let breaks = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count() as u64;
        let line = self.line.replace(self.line.get() + breaks(&bytes)) + breaks(&bytes[..start]);
        (String::from_utf8_lossy(&bytes[start..end]).into(), line)
    }
}

struct Recorder<'a, R> {
    input: R,
    tape: &'a Tape,
}

impl<R: Read> Read for Recorder<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, mut bytes) = (self.input.read(buffer)?, self.tape.bytes.borrow_mut());
        bytes.extend_from_slice(&buffer[..count]);
        if bytes.len() > MAX_ELEMENT {
            let problem = format!("an element is past the limit of {MAX_ELEMENT} bytes");
            return Err(io::Error::other(problem));
        }
        Ok(count)
    }
}

struct Array<'a, 'b> {
    format: &'a Format,
    parser: Parser<'a>,
    tape: &'a Tape,
    each: Each<'b>,
    /// Where the elements hold the value, if they are objects or arrays.
    key: Option<String>,
    /// An error that is not one of syntax.
    failure: Option<anyhow::Error>,
}

impl<'de> Visitor<'de> for &mut Array<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array such as [1, 3, 2]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        let mut count = 0u64;
        while let Some(element) = elements.next_element::<Value>()? {
            count += 1;
            let (text, line) = self.tape.take();
            let value = self.value(&element, &text);
            let value = value.with_context(|| format!("line {line}, value {count}"));
            if let Err(failure) = value.and_then(|value| (self.each)(value, line)) {
                self.failure = Some(failure);
                return Err(A::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}

impl Array<'_, '_> {
    /// The value of `element`, which is written as `text`.
    fn value(&mut self, element: &Value, text: &str) -> Result<Decimal> {
        let fields: Vec<(String, &Value)> = match element {
            Value::Object(fields) => {
                fields.iter().map(|(key, value)| (key.clone(), value)).collect()
            }
            Value::Array(fields) => (1u64..).map(|place| place.to_string()).zip(fields).collect(),
            _ => {
                ensure!(self.key.is_none(), "`{}` is unlike the elements above", excerpt(text));
                return self.scalar(element, text);
            }
        };
        if self.key.is_none() {
            self.key = Some(self.chosen_key(&fields)?);
        }
        let field = fields.iter().find(|(key, _)| Some(key) == self.key.as_ref());
        let (_, value) = field.context("the value is missing")?;
        self.scalar(value, &value.to_string())
    }

    fn scalar(&mut self, value: &Value, text: &str) -> Result<Decimal> {
        match value {
            Value::String(text) => self.parser.value(text.trim()),
            Value::Number(_) if self.format.names.is_empty() => Decimal::parse(text, Mark::Point)
                .map_err(|problem| anyhow!("`{}` {problem}", excerpt(text))),
            _ => self.parser.value(text),
        }
    }

    /// The key that `--column` gives by name or by number, or else the only one with a value.
    fn chosen_key(&self, fields: &[(String, &Value)]) -> Result<String> {
        let quoted = |key: &String| format!("`{}`", excerpt(key));
        let keys = || fields.iter().map(|(key, _)| key);
        if let Some(wanted) = &self.format.column {
            let place = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let found = (keys().find(|key| *key == wanted))
                .or_else(|| keys().find(|key| same_name(key, wanted)))
                .or_else(|| keys().nth(place?));
            return found.cloned().with_context(|| {
                format!("no field is called `{wanted}`; there are {}", listed(keys().map(quoted)))
            });
        }
        let holds_value = |value: &Value| match value {
            Value::String(text) => self.format.is_meant_as_value(text.trim()),
            _ => self.format.is_meant_as_value(&value.to_string()),
        };
        let holding = fields.iter().filter(|(_, value)| holds_value(value)).map(|(key, _)| key);
        match &holding.collect::<Vec<_>>()[..] {
            [] => bail!("no field holds a value"),
            [only] => Ok(only.to_string()),
            several => bail!(
                "the fields {} may each be the series; choose one with `--column`",
                listed(several.iter().copied().map(quoted))
            ),
        }
    }
}
