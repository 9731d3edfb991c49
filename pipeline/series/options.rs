//! What the user says of a file. What is left unsaid is worked out.

use std::str::FromStr;

use tsinv_model::internal::parse_range;
use tsinv_solving::internal::evaluation::{Decimal, Mark};

#[derive(Clone, Debug, Default, clap::Args)]
#[group(skip)]
pub struct Options {
    /// The column or the JSON field, by its name or its number from 1 [default: the only one with
    /// numbers]
    #[arg(long, value_name = "NAME")]
    pub column: Option<String>,
    /// Read each row from left to right, as in a table with a day in each row
    #[arg(long, conflicts_with = "column")]
    pub across: bool,
    /// Only the rows with this text in this column; may repeat
    #[arg(long = "where", value_name = "COLUMN=TEXT", value_parser = condition)]
    pub conditions: Vec<(String, String)>,
    /// The lines that hold the values; either end may be left out. With LAST, no row is taken for a
    /// summary
    #[arg(long, value_name = "FIRST..LAST", default_value = "..", hide_default_value = true)]
    pub lines: Lines,
    /// The first row of the table is a header, even if it holds numbers
    #[arg(long, overrides_with = "no_header")]
    pub header: bool,
    /// The first row of the table holds a value
    #[arg(long, overrides_with = "header")]
    pub no_header: bool,
    /// What sets fields apart: a character, tab or space [default: as the lines show]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    pub delimiter: Option<u8>,
    /// The decimal mark [default: as the values show]
    #[arg(long, value_name = "point|comma", value_parser = mark)]
    pub decimal: Option<Mark>,
    /// One more way in which the file marks a gap, such as -99.99; may repeat
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub missing: Vec<String>,
    /// What to do at a gap [default: stop with an error]
    #[arg(long, value_name = "HOW")]
    pub gaps: Option<Gaps>,
    /// Round each value to the nearest multiple of this; a tie goes away from zero
    #[arg(long, value_name = "NUMBER", value_parser = step, visible_alias = "round")]
    pub step: Option<Decimal>,
    /// Read 1 for a value above this and 0 for any other, with the values 0..1
    #[arg(long, value_name = "NUMBER", value_parser = number, allow_hyphen_values = true)]
    pub above: Option<Decimal>,
    /// Read from the last value to the first
    #[arg(long)]
    pub reverse: bool,
    /// Make an error of each warning, and of each number that is left out
    #[arg(long)]
    pub strict: bool,
    /// The words that the series is written in, if not in numbers. Each is read as its place here.
    #[arg(skip)]
    pub letters: Vec<String>,
    /// Whether a gap is the caller's to refuse, since it may not need that place.
    #[arg(skip)]
    pub passes_gaps: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Gaps {
    /// Close it
    Skip,
    /// Let no match cross it
    Split,
}

/// The first and the last line that hold values, as far as the user gives them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lines {
    pub first: Option<u64>,
    pub last: Option<u64>,
}

impl Lines {
    pub fn end_before(self, line: u64) -> bool {
        self.last.is_some_and(|last| last < line)
    }
}

impl FromStr for Lines {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give the first and the last line, such as 3..26, 3.. or ..26";
        let is_line = |line: Option<u64>| line != Some(0);
        match parse_range(text)
            .filter(|&(first, last)| is_line(first) && is_line(last))
            .ok_or(FORM)?
        {
            (Some(first), Some(last)) if first > last => Err("the first line is after the last"),
            (first, last) => Ok(Self { first, last }),
        }
    }
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (column, text) = text.split_once('=').ok_or("give a column and a text, as in meter=A")?;
    Ok((column.trim().into(), text.trim().into()))
}

fn number(text: &str) -> Result<Decimal, &'static str> {
    let number = Decimal::parse(text, Mark::Point).ok().filter(|_| !text.contains(','));
    number.ok_or("give a number, such as 25 or -0.5")
}

fn mark(text: &str) -> Result<Mark, &'static str> {
    match text {
        "point" => Ok(Mark::Point),
        "comma" => Ok(Mark::Comma),
        _ => Err("give point, as in 1,234.5, or comma, as in 1.234,5"),
    }
}

fn step(text: &str) -> Result<Decimal, &'static str> {
    let step = number(text).ok().filter(|&step| step > 0.into());
    step.ok_or("give a positive number, such as 250 or 0.5")
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        b"space" | b" " => Ok(b' '),
        &[byte] if byte.is_ascii_punctuation() && !b"\".+-".contains(&byte) => Ok(byte),
        _ => Err("give tab, space, or a mark such as , ; or |"),
    }
}
