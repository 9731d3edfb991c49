//! Which cells hold values, and what those are: numbers, words for on and off, or the names of an
//! automaton's letters.

use anyhow::{Result, bail, ensure};
use tsinv_solving::internal::evaluation::{Decimal, Mark, Problem};

use super::options::Options;
use super::report::quoted;
use super::rows::{Dialect, Row};
use super::words;

#[derive(Clone, Debug)]
pub struct Cells<'a> {
    options: &'a Options,
    /// The words that stand for 0, 1 and so on.
    words: Vec<&'a str>,
    /// The numbers among `--missing`, which may be written in other ways.
    sentinels: Vec<Decimal>,
    /// If this is unknown, the first value with a point or a comma settles it.
    mark: Option<Mark>,
    /// Whether `1,234` is taken for a decimal, and not `1.234`. Files use semicolons for that reason.
    has_semicolons: bool,
    /// Whether `1.020` is likely to be a thousand and twenty, since other values are such as `950`.
    has_hundreds: bool,
    /// A warning on the last value.
    pub doubt: Option<String>,
}

impl<'a> Cells<'a> {
    /// For a file that starts with `rows`.
    pub fn new(options: &'a Options, rows: &[Row]) -> Self {
        let letters: Vec<&str> = options.letters.iter().map(String::as_str).collect();
        let words = if letters.is_empty() { switches(rows).unwrap_or_default() } else { letters };
        let number = |text: &String| Decimal::parse(text, mark_of(text).unwrap_or(Mark::Point));
        let sentinels = options.missing.iter().flat_map(number).collect();
        let (mark, (has_semicolons, has_hundreds, doubt)) = (options.decimal, Default::default());
        Self { options, words, sentinels, mark, has_semicolons, has_hundreds, doubt }
    }

    /// The same for a series that starts with `texts`, which may show the decimal mark.
    pub fn for_series(&self, texts: &[&str], dialect: Dialect, is_json: bool) -> Self {
        let shown = texts.iter().filter(|text| !self.is_named_gap(text)).find_map(|t| mark_of(t));
        let has_idle_zero = texts.iter().any(|t| t.contains(['.', ',']) && t.ends_with('0'));
        let mut sizes = texts.iter().flat_map(|text| text.parse().map(i16::unsigned_abs));
        Self {
            mark: self.mark.or(shown).or(is_json.then_some(Mark::Point)),
            has_semicolons: dialect == Dialect::Delimited(b';'),
            has_hundreds: sizes.any(|n| (100..1000).contains(&n) || (n > 0 && has_idle_zero)),
            ..self.clone()
        }
    }

    /// Whether `text` is written as a value is.
    pub fn is_value(&self, text: &str) -> bool {
        (self.options.letters.is_empty() && is_number(text)) || self.word(text).is_some()
    }

    /// Whether `text` is empty, or marks a gap.
    pub fn is_gap(&self, text: &str) -> bool {
        self.is_named_gap(text) || (words::is_missing(text) && self.word(text).is_none())
    }

    fn is_named_gap(&self, text: &str) -> bool {
        self.options.missing.iter().any(|mark| mark.trim().eq_ignore_ascii_case(text))
    }

    /// Whether `text` may be meant as a value, though perhaps as a missing one or with a unit.
    pub fn is_meant(&self, text: &str) -> bool {
        let bare = || text.trim_start_matches(['$', '€', '£', '¥', ' ']);
        let is_quantity = || is_number(bare().trim_end_matches(|c: char| !c.is_ascii_digit()));
        self.is_value(text)
            || (self.options.letters.is_empty() && is_quantity())
            || (!text.is_empty() && self.is_gap(text))
    }

    /// Whether `row` may have a value.
    pub fn are_in(&self, row: &Row) -> bool {
        !row.is_comment() && row.cells().any(|cell| self.is_meant(cell))
    }

    /// The place of the word that `text` is, or else of the only one that differs just in case.
    pub fn word(&self, text: &str) -> Option<usize> {
        self.words.iter().position(|&word| word == text).or_else(|| {
            let mut alike =
                (0..self.words.len()).filter(|&at| self.words[at].eq_ignore_ascii_case(text));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    /// The value in `text`, or `None` for a gap. All values are held to one decimal mark.
    pub fn value(&mut self, text: &str) -> Result<Option<Decimal>> {
        if self.is_named_gap(text) {
            return Ok(None);
        } else if let Some(place) = self.word(text) {
            return Ok(Some((place as i64).into()));
        } else if !self.options.letters.is_empty() {
            ensure!(self.is_gap(text), "{} is none of the letters {:?}", quoted(text), self.words);
            return Ok(None);
        } else if self.mark.is_none()
            && text.bytes().any(|b| b == b'.' || b == b',')
            && is_number(text)
        {
            self.settle_mark(text)?;
        }
        let problem = match Decimal::parse(text, self.mark.unwrap_or(Mark::Point)) {
            Ok(value) => return Ok(Some(value).filter(|value| !self.sentinels.contains(value))),
            Err(_) if self.is_gap(text) => return Ok(None),
            Err(problem) => problem,
        };
        let (shown, ways) =
            (quoted(text), "`--lines` can leave the row out, and `--missing` make it a gap");
        match mark_of(text) {
            Some(Mark::Point) => {
                bail!("{shown} has a decimal point, but the series has decimal commas")
            }
            Some(Mark::Comma) => {
                bail!("{shown} has a decimal comma, but the series has decimal points")
            }
            None if self.is_meant(text) => bail!("{shown} {problem}"),
            None => bail!("{shown} {problem}; {ways}"),
        }
    }

    fn settle_mark(&mut self, text: &str) -> Result<()> {
        self.mark = mark_of(text);
        if self.mark.is_none() && Decimal::parse(text, Mark::Point).is_ok() {
            let advice = "say which with `--decimal comma` or `--decimal point`";
            let doubt = format!(
                "{} may be a decimal or have its thousands set apart; {advice}",
                quoted(text)
            );
            ensure!(text.contains(',') == self.has_semicolons, doubt);
            self.mark = Some(if self.has_semicolons { Mark::Comma } else { Mark::Point });
            self.doubt = self.has_hundreds.then_some(doubt);
        }
        Ok(())
    }
}

/// The words for off and on, if many of `rows` use one such pair. The first may be a header such as `on`.
fn switches(rows: &[Row]) -> Option<Vec<&'static str>> {
    let is_header =
        |row: &Row| rows.len() > 1 || !words::SWITCHES.contains(&row.cell(0).to_lowercase());
    let rows = &rows[usize::from(is_header(rows.first()?))..];

    let cells = rows.iter().flat_map(Row::cells);
    let words: Vec<&str> = cells.filter(|cell| cell.starts_with(char::is_alphabetic)).collect();
    let uses = |pair: &[&str]| {
        words.iter().filter(|cell| pair.iter().any(|word| cell.eq_ignore_ascii_case(word))).count()
    };
    let pairs = words::SWITCHES.split(' ').map(|pair| Vec::from_iter(pair.split('/')));
    let with_numbers = rows.iter().filter(|row| row.cells().any(is_number)).count();
    pairs.max_by_key(|pair| uses(pair)).filter(|pair| 2 * uses(pair) > with_numbers)
}

/// Whether `text` is a number with one mark or the other, however large.
pub fn is_number(text: &str) -> bool {
    [Mark::Point, Mark::Comma].iter().any(|&m| Decimal::parse(text, m) != Err(Problem::Malformed))
}

/// The decimal mark that `text` proves: the only one with which it is a number.
pub fn mark_of(text: &str) -> Option<Mark> {
    match [Mark::Point, Mark::Comma].map(|mark| Decimal::parse(text, mark).is_ok()) {
        [true, false] => Some(Mark::Point),
        [false, true] => Some(Mark::Comma),
        _ => None,
    }
}
