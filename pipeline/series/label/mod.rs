//! Labels: the cells that say what a row is for, such as a time, a counter or a name.
//!
//! The rows of a table's body have labels of one form. Under `00:00` and `01:00`, the rows `UTC,MW`
//! and `Average,3` stand out by their labels alone, in any language.

mod calendar;
mod order;
mod time;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

pub use self::order::Order;
pub use self::time::Instant;
use super::cells::is_quantity;
use super::number::{is_missing, is_number};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Empty,
    /// `NaN` or `-`.
    Missing,
    /// Words with no number, such as `North` or `Total`.
    Text,
    /// A word with a number, such as `Week 1`, or a single letter.
    Code,
    /// `2024-01-31`, `10:30`, `Jan` or `3 May`.
    Time,
    Number,
}

/// What the labels of a body have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Form {
    pub kind: Kind,
    /// How many runs of digits it has, and how many of letters.
    pub numbers: usize,
    words: usize,
    /// A digest of a text, or of a code's start, which tells `Week 1` from `Total 1`.
    stem: u64,
}

/// How far a label is from those of the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Same,
    /// The label does not tell: it is free text among free text, or a near variant.
    Doubtful,
    /// It is empty, or has other numbers, as `2024` has among dates.
    Odd,
    /// It has words where the body has none.
    Foreign,
}

impl Form {
    pub const NUMBER: Self = Self { kind: Kind::Number, numbers: 1, words: 0, stem: 0 };

    pub const FREE: Self = Self { kind: Kind::Text, numbers: 0, words: 0, stem: 0 };

    pub fn of(label: &str) -> Self {
        let (mut numbers, mut words, mut is_time) = (0, 0, true);
        let starts_with_digit = label.starts_with(|c: char| c.is_ascii_digit());
        for token in tokens(label) {
            if token.as_bytes()[0].is_ascii_digit() {
                numbers += 1;
            } else {
                words += 1;
                let follows_time = starts_with_digit || numbers > 0;
                is_time &=
                    (follows_time && is_abbreviation(token)) || calendar::find(token).is_some();
            }
        }
        let plain = |kind| Self { kind, numbers: 0, words: 0, stem: 0 };
        match (numbers, words) {
            _ if label.is_empty() => plain(Kind::Empty),
            (0, _) if is_missing(label) => plain(Kind::Missing),
            (0, 1) if label.len() == 1 => Self { words, ..plain(Kind::Code) },
            (0, 1) if is_time => Self { words, ..plain(Kind::Time) },
            (0, _) => Self { stem: stem(label), ..plain(Kind::Text) },
            _ if !label.contains(':') && is_number(label) => Self::NUMBER,
            // `1.5 h` is like `1 h`.
            (2, 1) if is_quantity(label) => Self { numbers: 1, words, ..plain(Kind::Time) },
            _ if is_time => Self { numbers, words, ..plain(Kind::Time) },
            _ => Self { kind: Kind::Code, numbers, words, stem: stem(label) },
        }
    }

    /// Whether labels of this form show which rows belong to the body.
    pub fn is_regular(self) -> bool {
        self.kind >= Kind::Code
    }

    /// How far `label`, whose form is `other`, is from a body of this form.
    pub fn likeness(self, label: &str, other: Self) -> Likeness {
        match (self.kind, other.kind) {
            (Kind::Empty, Kind::Empty) => Likeness::Same,
            (Kind::Empty | Kind::Missing, _) | (_, Kind::Missing) => Likeness::Doubtful,
            (_, Kind::Empty) => Likeness::Odd,
            (Kind::Text, _) => Likeness::Doubtful,
            _ if self == other => Likeness::Same,
            // `AA` after `Z`.
            (_, Kind::Text) if self.numbers == 0 && label.len() <= 2 && label.is_ascii() => {
                Likeness::Doubtful
            }
            (_, Kind::Text) => Likeness::Foreign,
            _ if (self.numbers, self.words) == (other.numbers, other.words) => Likeness::Doubtful,
            (_, Kind::Code) if other.words > self.words => Likeness::Foreign,
            _ if other.numbers == 0 => Likeness::Foreign,
            _ => Likeness::Odd,
        }
    }
}

/// The runs of digits and the runs of letters in `label`.
fn tokens(mut label: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        label = label.trim_start_matches(|c: char| !c.is_ascii_digit() && !c.is_alphabetic());
        let end = match label.as_bytes().first()?.is_ascii_digit() {
            true => label.bytes().position(|byte| !byte.is_ascii_digit()),
            false => label.find(|c: char| !c.is_alphabetic()),
        };
        let (token, rest) = label.split_at(end.unwrap_or(label.len()));
        label = rest;
        Some(token)
    })
}

/// Whether `word` may be part of a time, as `T`, `pm`, `th` and `CEST` are.
fn is_abbreviation(word: &str) -> bool {
    word.len() <= 2 || (word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_uppercase()))
}

fn stem(label: &str) -> u64 {
    let start = label.split(|c: char| c.is_ascii_digit()).next();
    BuildHasherDefault::<DefaultHasher>::default().hash_one(start)
}
