//! A series in JSON. Each element of a list is a row, and each field in it a column, which is named
//! by its path: `v` in `{"out": [{"t": 0, "v": 5}]}` is the column `out.v`.
//!
//! serde_json checks the syntax, and leaves each number as it is written. An array at the top streams
//! by, and anything else is read whole.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::io::{self, Read};

use anyhow::{Context, Result, ensure};
use serde::Deserializer as _;
use serde::de::{Error as _, IgnoredAny, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;
use tsinv_solving::internal::evaluation::Mark;

use super::cells::{Cells, is_number};
use super::options::{Lines, Options};
use super::report::{Report, listed, quoted};
use super::rows::Row;
use super::table::{Table, Top};
use super::values::Values;
use super::words::names_path;
use crate::input;

/// The most bytes in an element of an array at the top, and the most levels that are looked into.
const MAX_ELEMENT: usize = 1 << 20;
const MAX_DEPTH: usize = 16;
/// The most fields of the sample that decides the columns.
const SAMPLE_FIELDS: usize = 1 << 12;

/// The path and the text of each field of an element.
type Fields = Vec<(String, String)>;
/// The entries of an object or an array, in their order. Those of an array have no key.
type Entries<'a> = Vec<(Option<String>, &'a RawValue)>;
/// Takes an element, and its line.
type Each<'a> = &'a mut dyn FnMut(Fields, u64) -> Result<()>;

/// Whether a text that starts with `sample` is meant as JSON. A title such as `[Data]` is not.
pub fn is_json(sample: &[u8]) -> bool {
    let text = sample.trim_ascii();
    let is_sound = || serde_json::from_slice::<IgnoredAny>(text).err().is_none_or(|e| e.is_eof());
    let mut first_line = text.iter().take_while(|byte| !b"\r\n".contains(byte));
    match text {
        [b'[', ..] => is_sound() || text.ends_with(b"]") || !first_line.any(|&byte| byte == b']'),
        [b'{', rest @ ..] => is_sound() || rest.trim_ascii_start().starts_with(b"\""),
        _ => false,
    }
}

/// Reads `text`, which starts with `start`.
pub fn read(text: impl Read, start: &[u8], options: &Options, values: Values) -> Result<Report> {
    ensure!(options.lines == Lines::default(), "`--lines` does not apply to JSON");
    if start.trim_ascii().starts_with(b"[") {
        let sample = sample(|each| stream(start, options, each))?;
        return read_list(&sample, options, values, |each| stream(text, options, each));
    }
    let text = input::read_whole(text)?;
    let (path, elements) = chosen_list(&text, options)?;
    let all = |each: Each| {
        let (mut line, mut counted) = (1, 0);
        elements.iter().try_for_each(|(key, element)| {
            let offset = element.get().as_ptr().addr() - text.as_ptr().addr();
            line += text[std::mem::replace(&mut counted, offset)..offset].matches('\n').count();
            let label = key.clone().filter(|key| !is_number(key)).map(|key| ("key".into(), key));
            each(label.into_iter().chain(fields(&path, element, options)).collect(), line as u64)
        })
    };
    read_list(&sample(all)?, options, values, all)
}

/// The first of some `elements`. A fault after the first is left for the full reading to report.
fn sample(elements: impl FnOnce(Each) -> Result<()>) -> Result<Vec<(Fields, u64)>> {
    let (mut sample, mut size) = (Vec::new(), 0);
    let outcome = elements(&mut |fields, line| {
        size += 1 + fields.len();
        sample.push((fields, line));
        (size < SAMPLE_FIELDS).then_some(()).context("the sample is full")
    });
    if sample.is_empty() { outcome.map(|()| sample) } else { Ok(sample) }
}

fn read_list(
    sample: &[(Fields, u64)],
    options: &Options,
    values: Values,
    elements: impl FnOnce(Each) -> Result<()>,
) -> Result<Report> {
    let (mut names, mut places) = (Vec::new(), HashMap::new());
    for (name, _) in sample.iter().flat_map(|(fields, _)| fields) {
        places.entry(name).or_insert_with(|| names.len());
        names.resize(places.len(), name.clone());
    }
    ensure!(!names.is_empty(), "it holds no values");
    let row = |fields: &Fields, line| {
        let mut cells = vec![""; names.len()];
        let known = fields.iter().filter_map(|(name, text)| Some((*places.get(name)?, text)));
        let count = known.map(|(place, text)| cells[place] = text).count();
        ensure!(count > 0 || fields.is_empty(), "line {line}: the element is unlike those above");
        Ok(Row::of(cells, line))
    };
    let rows: Vec<Row> =
        sample.iter().map(|(fields, line)| row(fields, *line)).collect::<Result<_>>()?;
    let top = Top::of_json(&rows, names.clone(), options);
    let mut table = Table::new(&top, values)?;
    elements(&mut |fields, line| table.read(&row(&fields, line)?))?;
    table.finish()
}

fn entries(value: &RawValue) -> Option<Entries<'_>> {
    let text = Some(value.get()).filter(|text| text.starts_with(['[', '{']))?;
    if let Ok(elements) = serde_json::from_str::<Vec<&RawValue>>(text) {
        return Some(elements.into_iter().map(|element| (None, element)).collect());
    }
    let object: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    let mut entries: Entries = object.into_iter().map(|(key, value)| (Some(key), value)).collect();
    entries.sort_by_key(|(_, value)| value.get().as_ptr());
    Some(entries)
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() && !key.is_empty() { key.into() } else { format!("{path}.{key}") }
}

fn fields(path: &str, value: &RawValue, options: &Options) -> Fields {
    let Some(entries) = entries(value).filter(|_| path.matches('.').count() < MAX_DEPTH) else {
        let text = value.get();
        // `--decimal` is about the numbers in strings.
        let point = if options.decimal == Some(Mark::Comma) { "," } else { "." };
        let string = text.starts_with('"').then(|| serde_json::from_str(text).ok()).flatten();
        return vec![(path.into(), string.unwrap_or_else(|| text.replace('.', point)))];
    };
    let keyed =
        (1u64..).zip(entries).map(|(n, (key, value))| (key.unwrap_or(n.to_string()), value));
    keyed.flat_map(|(key, value)| fields(&joined(path, &key), value, options)).collect()
}

/// The path and the elements of the one list in `text` that may hold the series.
fn chosen_list<'a>(text: &'a str, options: &Options) -> Result<(String, Entries<'a>)> {
    let values = Deserializer::from_str(text).into_iter().map(|value| Ok((None, value?)));
    let values: Entries = values.collect::<Result<_>>().context("it does not read as JSON")?;
    // Several values are JSON Lines.
    let [(_, only)] = values[..] else { return Ok((String::new(), values)) };
    let (mut lists, cells) = (lists("", only, 0), Cells::new(options, &[]));
    let merit = |(path, elements): &(String, Entries)| {
        let first = fields(path, elements[0].1, options);
        let is_named = |wanted: &String| first.iter().any(|(name, _)| names_path(wanted, name));
        let has_value = first.iter().any(|(_, text)| cells.is_meant(text));
        (options.column.as_ref().is_some_and(is_named), has_value, elements.len() > 1)
    };
    let best = lists.iter().map(merit).max();
    lists.retain(|list| Some(merit(list)) == best);
    let paths = listed(lists.iter().map(|(path, _)| quoted(path)));
    ensure!(
        lists.len() < 2,
        "the lists {paths} may each hold the series; choose one with `--column`"
    );
    lists.pop().context("it holds no list, such as [1, 3, 2]")
}

/// The arrays in `value`, and the objects whose keys are dates or numbers, with their paths.
fn lists<'a>(path: &str, value: &'a RawValue, depth: usize) -> Vec<(String, Entries<'a>)> {
    let entries = entries(value).filter(|_| depth < MAX_DEPTH).unwrap_or_default();
    let is_label = |key: &String| key.starts_with(|c: char| c.is_ascii_digit());
    let is_list = entries.iter().all(|(key, _)| key.as_ref().is_none_or(is_label));
    let mut found = Vec::new();
    // A list of one object may be just a wrapper.
    for (key, value) in entries.iter().filter(|_| !is_list || entries.len() == 1) {
        let path = key.as_ref().map_or(path.into(), |key| joined(path, key));
        found.extend(lists(&path, value, depth + 1));
    }
    found.extend((is_list && !entries.is_empty()).then(|| (path.into(), entries)));
    found
}

/// Gives each element of the array in `text` to `each`.
fn stream(text: impl Read, options: &Options, each: Each) -> Result<()> {
    let (line, size, mut failure) = (Cell::new(1), Cell::new(0), None);
    let counter = Counter { text, line: &line, size: &size, ends_line: false };
    let mut json = Deserializer::from_reader(counter);
    let parsed = json.deserialize_seq(Elements(|element: &RawValue| {
        size.set(0);
        let first_line = line.get() - element.get().matches('\n').count() as u64;
        failure = each(fields("", element, options), first_line).err();
        failure.is_none()
    }));
    failure.map_or(Ok(()), Err)?;
    parsed.and_then(|()| json.end()).context("it does not read as a JSON array")
}

/// Knows the line of the last byte, and the size of the element. serde_json reads a byte at a time.
struct Counter<'a, R> {
    text: R,
    line: &'a Cell<u64>,
    size: &'a Cell<usize>,
    ends_line: bool,
}

impl<R: Read> Read for Counter<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        for &byte in &buffer[..count] {
            self.line.set(self.line.get() + u64::from(self.ends_line));
            self.ends_line = byte == b'\n';
        }
        match self.size.replace(self.size.get() + count) {
            ..MAX_ELEMENT => Ok(count),
            _ => Err(io::Error::other(format!(
                "an element is past the limit of {MAX_ELEMENT} bytes"
            ))),
        }
    }
}

/// Calls its function on each element, as long as that says to go on.
struct Elements<F>(F);

impl<'de, F: FnMut(&RawValue) -> bool> Visitor<'de> for Elements<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array such as [1, 3, 2]")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element::<Box<RawValue>>()? {
            self.0(&element).then_some(()).ok_or_else(|| A::Error::custom("stopped"))?;
        }
        Ok(())
    }
}
