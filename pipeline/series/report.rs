//! What the reader tells the user: what it read, what it left out, and what it doubts.

use std::fmt;

use crate::report::indented;

/// The most columns that a message lists, and the most notes that are kept.
const MOST_LISTED: usize = 12;
const MOST_NOTES: usize = 1000;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Such as "Read 24 values from the column `load`, lines 2 to 25."
    pub(super) summary: String,
    notes: Vec<String>,
    /// The first warning, or the first note on a number that is left out.
    pub(super) doubt: Option<String>,
}

impl Report {
    pub(super) fn note(&mut self, text: String, is_doubt: bool) {
        if is_doubt {
            self.doubt.get_or_insert_with(|| text.clone());
        }
        self.notes.extend((self.notes.len() < MOST_NOTES).then_some(text));
    }

    pub(super) fn warn(&mut self, text: impl fmt::Display) {
        self.note(format!("warning: {text}"), true);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Warnings come first, so that many notes cannot crowd them out.
        let mut notes = self.notes.clone();
        notes.sort_by_key(|note| !note.starts_with("warning"));
        f.write_str(format!("{}\n{}", self.summary, indented(0, &notes)).trim_end())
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
