//! Which cells hold values, and what those are: numbers, or the names of an automaton's letters.

use anyhow::{Result, anyhow, bail};

use super::number::{is_missing, is_number, mark_of};
use super::{Decimal, Format, Mark, excerpt};

impl Format {
    /// Whether `text` is written as a value is.
    pub(super) fn is_value(&self, text: &str) -> bool {
        if self.names.is_empty() { is_number(text) } else { self.name(text).is_some() }
    }

    /// Whether `text` may be meant as a value, though perhaps as a missing one or with a unit.
    pub(super) fn is_meant_as_value(&self, text: &str) -> bool {
        let is_quantity = || self.names.is_empty() && is_quantity(text);
        !text.is_empty() && (self.is_value(text) || is_quantity() || is_missing(text))
    }

    /// The place of the name that `text` is, or else of the only one that differs just in case.
    fn name(&self, text: &str) -> Option<usize> {
        self.names.iter().position(|name| name == text).or_else(|| {
            let mut alike = self.names.iter().enumerate();
            let (place, _) = alike.find(|(_, name)| name.eq_ignore_ascii_case(text))?;
            (!alike.any(|(_, name)| name.eq_ignore_ascii_case(text))).then_some(place)
        })
    }

    /// The decimal mark that the user gives, or else the first that one of `cells` proves.
    pub(super) fn mark_among<'a>(&self, mut cells: impl Iterator<Item = &'a str>) -> Option<Mark> {
        self.mark.or_else(|| cells.find_map(mark_of))
    }
}

/// Whether `text` is a number, perhaps with a currency before it or a unit after it.
pub fn is_quantity(text: &str) -> bool {
    let bare = text.trim_start_matches(['$', '€', '£', '¥', ' ']);
    is_number(bare.trim_end_matches(|c: char| !c.is_ascii_digit()))
}

/// Whether `text` reads like a note: it starts with a sign, has a colon, or has several words.
pub fn is_prose(text: &str) -> bool {
    let has_word = text.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let is_marked = text.starts_with(['#', '*', '(', '©', '†', '/']) || text.contains(':');
    has_word && !is_missing(text) && (is_marked || text.split_whitespace().count() >= 3)
}

/// Turns cells into values, and holds them all to one decimal mark.
#[derive(Debug)]
pub struct Parser<'a> {
    format: &'a Format,
    /// If this is unknown, the first value with a point or a comma settles it.
    mark: Option<Mark>,
    /// The mark to assume in `1,234` or `1.234`.
    usual: (char, Mark),
}

impl<'a> Parser<'a> {
    pub fn new(format: &'a Format, mark: Option<Mark>, delimiter: Option<u8>) -> Self {
        // Files use semicolons because their decimal mark is the comma.
        let usual = if delimiter == Some(b';') { (',', Mark::Comma) } else { ('.', Mark::Point) };
        Self { format, mark, usual }
    }

    pub fn value(&mut self, text: &str) -> Result<Decimal> {
        if !self.format.names.is_empty() {
            return match self.format.name(text) {
                Some(place) => Ok((place as i64).into()),
                None if text.is_empty() => bail!("the value is missing"),
                None => bail!("`{}` is none of the letters {:?}", excerpt(text), self.format.names),
            };
        }
        if self.mark.is_none() && text.contains(['.', ',']) {
            self.settle_mark(text)?;
        }
        Decimal::parse(text, self.mark.unwrap_or(Mark::Point)).map_err(|problem| {
            let shown = excerpt(text);
            match mark_of(text) {
                _ if text.is_empty() => anyhow!("the value is missing"),
                _ if is_missing(text) => {
                    anyhow!("`{shown}` stands for a missing or infinite value")
                }
                Some(Mark::Point) => {
                    anyhow!("`{shown}` has a decimal point, but the series has decimal commas")
                }
                Some(Mark::Comma) => {
                    anyhow!("`{shown}` has a decimal comma, but the series has decimal points")
                }
                None => anyhow!("`{shown}` {problem}"),
            }
        })
    }

    fn settle_mark(&mut self, text: &str) -> Result<()> {
        let (sign, usual) = self.usual;
        self.mark = mark_of(text).or(text.contains(sign).then_some(usual));
        if self.mark.is_none() && Decimal::parse(text, Mark::Point).is_ok() {
            bail!(
                "`{}` may be a decimal or have its thousands set apart; say which with \
                 `--decimal comma` or `--decimal point`",
                excerpt(text)
            );
        }
        Ok(())
    }
}
