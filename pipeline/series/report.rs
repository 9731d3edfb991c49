//! What the reader tells the user: what it read, what it left out, and what it doubts.

use std::collections::BTreeMap;
use std::fmt;

/// The most columns that a message lists, and the most notes.
const MOST_LISTED: usize = 12;
const MOST_NOTES: usize = 20;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Such as "Read 24 values from the column `load`, lines 2 to 25."
    pub(super) summary: String,
    notes: Vec<String>,
    more_notes: u64,
    /// The first warning on each topic.
    warnings: BTreeMap<&'static str, String>,
    /// The first warning, or the first note on a number that is left out.
    pub(super) doubt: Option<String>,
}

impl Report {
    pub(super) fn note(&mut self, text: String, is_doubt: bool) {
        self.doubt = self.doubt.take().or(is_doubt.then(|| text.clone()));
        if self.notes.len() < MOST_NOTES { self.notes.push(text) } else { self.more_notes += 1 }
    }

    pub(super) fn warn(&mut self, topic: &'static str, text: String) {
        self.doubt.get_or_insert_with(|| text.clone());
        self.warnings.entry(topic).or_insert(text);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)?;
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))?;
        if self.more_notes > 0 {
            write!(f, "\nThere are {} more notes like these.", self.more_notes)?;
        }
        self.warnings.values().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}

pub fn lines(first: u64, last: u64) -> String {
    if first == last { format!("line {first}") } else { format!("lines {first} to {last}") }
}

/// The start of a user's text, in quotes and fit for a message.
pub fn quoted(text: &str) -> String {
    let shown = text.chars().take(48).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    format!("`{}`", shown.chain(text.chars().nth(48).map(|_| '…')).collect::<String>())
}

/// The first of `names`, with commas between them.
pub fn listed(mut names: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = names.by_ref().take(MOST_LISTED).collect();
    shown.extend(names.next().map(|_| "...".into()));
    shown.join(", ")
}
