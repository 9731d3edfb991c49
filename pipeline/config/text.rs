//! The text of a configuration, and errors that point at a line of it.

use std::fmt::Display;

use anyhow::{Error, Result, anyhow};
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::names;

/// The settings, which TOML takes for keys of a table if they are written below one.
const TOP_KEYS: [&str; 13] = [
    "constraints",
    "except",
    "features",
    "values",
    "rules",
    "open",
    "history",
    "cyclic",
    "lengths",
    "arity",
    "method",
    "complete",
    "budget",
];

pub struct Text<'a> {
    name: &'a str,
    text: &'a str,
}

impl<'a> Text<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let (number, line) = self.line(offset);
            let shown: String = line.chars().take(100).filter(|c| !c.is_control()).collect();
            let (problem, hint) = (plainly(error.message()), hint(line));
            anyhow!("{}, line {number}: {problem}{hint}\n    {}", self.name, shown.trim())
        })
    }

    /// The error `problem` on the line of `value`.
    pub fn error<T>(&self, value: &Spanned<T>, problem: impl Display) -> Error {
        self.error_at(value.span().start, problem)
    }

    /// The error `problem` on the line of `key`, which has a dot after the name of a table.
    pub fn error_at_key(&self, key: &str, problem: impl Display) -> Error {
        let offset = DeTable::parse(self.text).ok().and_then(|table| {
            let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
            Some(
                key.split('.').try_fold(&root, |value, key| value.get_ref().get(key))?.span().start,
            )
        });
        self.error_at(offset.unwrap_or(0), problem)
    }

    fn error_at(&self, offset: usize, problem: impl Display) -> Error {
        anyhow!("{}, line {}: {problem}", self.name, self.line(offset).0)
    }

    /// The number and the text of the line that holds the byte at `offset`.
    fn line(&self, offset: usize) -> (usize, &str) {
        let breaks = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        (breaks + 1, self.text.split('\n').nth(breaks).unwrap_or(""))
    }
}

/// A message of the parser in the words of TOML rather than of Rust.
fn plainly(message: &str) -> String {
    if let Some(rest) = message.strip_prefix("unknown field ") {
        let quoted: Vec<&str> = rest.split('`').skip(1).step_by(2).collect();
        if let [key, keys @ ..] = &quoted[..] {
            if TOP_KEYS.contains(key) {
                return format!("unknown key here: `{key}` belongs above the first table");
            }
            let (near, all) = (names::suggestion(key, keys), keys.join(", "));
            return format!("unknown key `{key}`{near} The keys here are {all}");
        }
    }
    let natural = "expected a whole number that is not negative";
    [
        ("missing field", "missing key"),
        ("unknown variant", "unknown value"),
        (
            "invalid type: map, expected a sequence",
            "expected a list; a [[table]] takes double brackets",
        ),
        ("a sequence", "a list in [brackets]"),
        ("expected u32", natural),
        ("expected u64", natural),
        ("expected usize", natural),
        ("expected u8", "expected 1 or 2"),
        ("expected i64", "expected a whole number"),
    ]
    .iter()
    .fold(message.trim().to_string(), |message, (rust, toml)| message.replace(rust, toml))
}

/// What a word processor or a web page may have done to `line`.
fn hint(line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’']) {
        " (the line has curly quotes; TOML needs straight ones)"
    } else if line.contains(['\u{a0}', '\u{200b}', '\u{feff}']) {
        " (the line has a no-break or invisible space; type it again)"
    } else if line.starts_with("```") {
        " (remove the Markdown fence)"
    } else {
        ""
    }
}
