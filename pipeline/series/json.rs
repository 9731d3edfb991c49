//! A series in JSON. Each element of a list is a row, and each field in it a column, which is named
//! by its path: `v` in `{"out": [{"t": 0, "v": 5}]}` is the column `out.v`.
//!
//! serde_json checks the syntax, and leaves each number as it is written. An array at the top streams
//! by, and anything else is read whole.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserializer as _;
use serde::de::{Error as _, IgnoredAny, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::cells::Cells;
use super::options::{Lines, Options};
use super::report::{Report, listed, quoted};
use super::rows::Row;
use super::table::{Table, names_column};
use super::values::Values;
use crate::input;
use tsinv_solving::internal::evaluation::Mark;

/// The most bytes in an element of an array at the top, and the most levels that are looked into.
const MAX_ELEMENT: usize = 1 << 20;
const MAX_DEPTH: usize = 16;
/// The most fields in the elements of a list.
const MOST_FIELDS: usize = 2048;

/// The path and the text of each field of an element.
type Fields = Vec<(String, String)>;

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

/// Reads `text`, which starts with `sample`. The first `sample_rows` elements decide the columns.
pub fn read<'a>(
    text: impl Read,
    sample: &[u8],
    options: &'a Options,
    values: Values<'a>,
    sample_rows: usize,
) -> Result<Report> {
    ensure!(options.lines == Lines::default(), "`--lines` does not apply to JSON");
    let mut list = List {
        options,
        sample_rows,
        sample: Vec::new(),
        names: Vec::new(),
        values: Some(values),
        table: None,
    };
    if sample.trim_ascii().starts_with(b"[") {
        stream(text, &mut |element, line| list.read(fields("", element, options), line))?;
    } else {
        let text = input::read_whole(text)?;
        let (path, elements) = chosen_list(&text, options)?;
        let (mut line, mut counted) = (1, 0);
        for (key, element) in elements {
            let offset = element.get().as_ptr().addr() - text.as_ptr().addr();
            line += text[counted..offset].matches('\n').count() as u64;
            counted = offset;
            let label = key.map(|key| (String::new(), key));
            list.read(label.into_iter().chain(fields(&path, element, options)).collect(), line)?;
        }
    }
    list.start()?;
    list.table.context("it holds no values")?.finish()
}

/// Makes a table of the elements of a list, once it has a sample of them.
struct List<'a> {
    options: &'a Options,
    sample_rows: usize,
    sample: Vec<(Fields, u64)>,
    names: Vec<String>,
    values: Option<Values<'a>>,
    table: Option<Table<'a>>,
}

impl List<'_> {
    fn read(&mut self, fields: Fields, line: u64) -> Result<()> {
        if let Some(table) = &mut self.table {
            return table.read(&row(&self.names, &fields, line)?);
        }
        for (name, _) in &fields {
            self.names.extend((!self.names.contains(name)).then(|| name.clone()));
            ensure!(
                self.names.len() <= MOST_FIELDS,
                "line {line}: the elements have more than {MOST_FIELDS} fields"
            );
        }
        self.sample.push((fields, line));
        if self.sample.len() == self.sample_rows { self.start() } else { Ok(()) }
    }

    fn start(&mut self) -> Result<()> {
        let Some(values) = self.values.take().filter(|_| !self.sample.is_empty()) else {
            return Ok(());
        };
        let rows = self.sample.iter().map(|(fields, line)| row(&self.names, fields, *line));
        let rows: Vec<Row> = rows.collect::<Result<_>>()?;
        let table = self.table.insert(Table::in_json(&self.names, &rows, self.options, values)?);
        rows.iter().try_for_each(|row| table.read(row))
    }
}

fn row(names: &[String], fields: &Fields, line: u64) -> Result<Row> {
    let is_known = fields.is_empty() || fields.iter().any(|(name, _)| names.contains(name));
    ensure!(is_known, "line {line}: the element is unlike those above");
    let cell = |name| fields.iter().find(|field| &field.0 == name).map_or("", |field| &field.1);
    Ok(Row::of(names.iter().map(cell), line))
}

/// The entries of an object or an array, in their order. Those of an array have no key.
type Entries<'a> = Vec<(Option<String>, &'a RawValue)>;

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
    if path.is_empty() { key.into() } else { format!("{path}.{key}") }
}

fn fields(path: &str, value: &RawValue, options: &Options) -> Fields {
    let Some(entries) = entries(value).filter(|_| path.matches('.').count() < MAX_DEPTH) else {
        let text = match value.get() {
            text if text.starts_with('"') => {
                serde_json::from_str(text).unwrap_or_else(|_| text.into())
            }
            // `--decimal` is about the numbers in strings.
            text if options.decimal == Some(Mark::Comma) => text.replace('.', ","),
            text => text.into(),
        };
        return vec![(path.into(), text)];
    };
    let inner = |(place, (key, value)): (u64, (Option<String>, _))| {
        let key = key.filter(|key| !key.is_empty()).unwrap_or(place.to_string());
        fields(&joined(path, &key), value, options)
    };
    (1..).zip(entries).flat_map(inner).collect()
}

/// The path and the elements of the one list in `text` that may hold the series.
fn chosen_list<'a>(text: &'a str, options: &Options) -> Result<(String, Entries<'a>)> {
    let values = Deserializer::from_str(text).into_iter().map(|value| Ok((None, value?)));
    let values: Entries = values.collect::<Result<_>>().context("it does not read as JSON")?;
    // Several values are JSON Lines.
    let [(_, only)] = values[..] else { return Ok((String::new(), values)) };
    let mut lists = Vec::new();
    find_lists(String::new(), only, 0, &mut lists);
    let paths = |lists: &[(String, Entries)]| listed(lists.iter().map(|list| quoted(&list.0)));
    let first_fields = |(path, elements): &(String, Entries)| -> Fields {
        elements.iter().take(2).flat_map(|(_, element)| fields(path, element, options)).collect()
    };
    let is_wanted =
        |name: &str| options.column.as_ref().is_some_and(|wanted| names_column(wanted, name));
    let is_named = |list: &_| first_fields(list).iter().any(|(name, _)| is_wanted(name));
    let has_value = |list: &_| {
        let rows = [Row::of(first_fields(list).iter().map(|field| field.1.as_str()), 1)];
        Cells::new(options, &rows).are_in(&rows[0])
    };
    let is_long = |list: &(String, Entries)| list.1.len() > 1;
    for fits in [&is_named as &dyn Fn(&_) -> bool, &has_value, &is_long] {
        if lists.iter().any(fits) {
            lists.retain(fits);
        }
    }
    if lists.len() > 1 {
        bail!("the lists {} may each hold the series; choose one with `--column`", paths(&lists));
    }
    lists.pop().context("it holds no list, such as [1, 3, 2]")
}

/// Adds the arrays in `value`, and the objects whose keys are dates or numbers.
fn find_lists<'a>(
    path: String,
    value: &'a RawValue,
    depth: usize,
    lists: &mut Vec<(String, Entries<'a>)>,
) {
    let Some(entries) = entries(value).filter(|found| !found.is_empty() && depth < MAX_DEPTH)
    else {
        return;
    };
    let is_label = |key: &String| key.starts_with(|c: char| c.is_ascii_digit());
    let is_list = entries.iter().all(|(key, _)| key.as_ref().is_none_or(is_label));
    if !is_list || (entries.len() == 1 && entries[0].1.get().starts_with('{')) {
        for (key, value) in &entries {
            let path = key.as_ref().map_or(path.clone(), |key| joined(&path, key));
            find_lists(path, value, depth + 1, lists);
        }
    }
    lists.extend(is_list.then_some((path, entries)));
}

/// Gives each element of the array in `text` to `each`, with its line.
fn stream(text: impl Read, each: &mut dyn FnMut(&RawValue, u64) -> Result<()>) -> Result<()> {
    let (line, size, mut failure) = (Cell::new(1), Cell::new(0), None);
    let mut json =
        Deserializer::from_reader(Counter { text, line: &line, size: &size, ends_line: false });
    let parsed = json.deserialize_seq(Elements(|element: &RawValue| {
        size.set(0);
        let first_line = line.get() - element.get().matches('\n').count() as u64;
        failure = each(element, first_line).err();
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
