//! `tsinv eval`: the results of the constraints on a user's series, streamed.

mod output;
mod segments;
mod selection;

use std::path::PathBuf;

use anyhow::{Context, Result};
use tsinv_model::internal::{Breach, Datum, Given};

use self::output::Output;
use self::segments::{Segments, Window};
use self::selection::Selection;
use super::{Answer, ConfigArg, say};
use crate::input;
use crate::series::{self, Decimal, Format, Lines, Mark};

/// Compute the results of the constraints on a series
#[derive(clap::Args)]
#[command(after_help = "\
The series is a column of a CSV, TSV or Markdown table, one value a line, a row, or a JSON array.
Exits with 1 if it breaks the values or a rule, or if one of your own automata does not accept it.

Examples:
  tsinv eval demand.csv --column load --step 250 --only nb_peak,max_width_plateau
  tsinv eval pump.csv --values 0..1 --rule 'min_width_on >= 3'
  tsinv eval demand.csv --column load --segments 24:12 --json")]
pub struct Args {
    /// The file with the series, or - for standard input
    file: PathBuf,
    /// The column, by its name or its number from 1 [default: the only one with numbers]
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Only these constraints, or max_width_P and min_width_P of a pattern P; * stands for any text
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Round each value to the nearest multiple of this; a tie goes away from zero
    #[arg(long, value_name = "NUMBER", value_parser = step, visible_alias = "round")]
    step: Option<Decimal>,
    /// The decimal mark [default: as the values show]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// What sets fields apart: a character, tab or space [default: as the lines show]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The first row of the table is a header, even if it holds numbers
    #[arg(long, overrides_with = "no_header")]
    header: bool,
    /// The first row of the table holds a value
    #[arg(long, overrides_with = "header")]
    no_header: bool,
    /// The lines that hold the values; either end may be left out [default: as the rows show]
    #[arg(long, value_name = "FIRST..LAST")]
    lines: Option<Lines>,
    /// Read from the last value to the first
    #[arg(long)]
    reverse: bool,
    /// The results of each segment of LENGTH values, with one starting every STRIDE values
    #[arg(long, value_name = "LENGTH:STRIDE")]
    segments: Option<Segments>,
    /// Print one JSON object, or with --segments a list of them
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    config: ConfigArg,
}

fn step(text: &str) -> Result<Decimal, &'static str> {
    let step = Decimal::parse(text, Mark::Point).ok().filter(|_| !text.contains(','));
    step.filter(|&step| step > 0.into()).ok_or("give a positive number, such as 250 or 0.5")
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        b"space" | b" " => Ok(b' '),
        &[byte] if byte.is_ascii_punctuation() && !b"\".+-".contains(&byte) => Ok(byte),
        _ => Err("give tab, space, or a mark such as , ; or |"),
    }
}

pub fn run(args: Args) -> Result<Answer> {
    let config = args.config.load()?;
    let selection = Selection::new(&config, &args.only)?;
    let mut output = Output::new(args.json);
    let mut watch = config.given.watch();
    if let Some(segments) = args.segments {
        let mut window = Window::new(segments, &selection);
        args.read(&selection, |datum| {
            watch.read(datum);
            let Some((start, results)) = window.read(datum) else { return Ok(()) };
            output.segment(start, segments.length, results)
        })?;
        say(window.finish()?);
    } else {
        let mut evaluation = selection.start();
        args.read(&selection, |datum| {
            watch.read(datum);
            evaluation.read(datum);
            Ok(())
        })?;
        output.whole(&evaluation.finish())?;
    }
    let breach = watch.finish();
    if breach.is_none() && selection.letters.is_empty() {
        say(assumption(&config.given));
    }
    let accepted = output.finish()?;
    if let Some(breach) = &breach {
        say(format_args!("Assumed: {}. The series does not obey that.", config.given));
        say(format_args!("{}: {}", input::name(&args.file), located(breach)));
    }
    Ok(Answer::from(accepted && breach.is_none()))
}

impl Args {
    /// Gives each value of the series to `each`, and says what was read.
    fn read(&self, selection: &Selection, mut each: impl FnMut(Datum) -> Result<()>) -> Result<()> {
        let format = Format {
            column: self.column.clone(),
            delimiter: self.delimiter,
            mark: self.decimal,
            step: self.step,
            names: selection.letters.clone(),
            header: (self.header || self.no_header).then_some(self.header),
            lines: self.lines.unwrap_or_default(),
            reverse: self.reverse,
        };
        let mut last: Option<Decimal> = None;
        let report = series::read(input::open(&self.file)?, &format, |value, line| {
            let order = last.replace(value).map(|last| last.cmp(&value));
            each(Datum::new(order, value.integer()).on_line(line))
        });
        say(report.with_context(|| input::name(&self.file))?);
        Ok(())
    }
}

fn assumption(given: &Given) -> String {
    let verdict = if given.assumes_nothing() { "" } else { " The series obeys that." };
    format!("Assumed: {given}.{verdict}")
}

/// Such as ``lines 3 to 4, values 2 to 3: `step <= 1` is broken by a step of 2``.
fn located(breach: &Breach) -> String {
    match breach.lines {
        [first, last] if first == last => format!("line {first}, {breach}"),
        [first, last] => format!("lines {first} to {last}, {breach}"),
    }
}
