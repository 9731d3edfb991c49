//! `tsinv eval`: the results of the constraints on a user's series, streamed.

mod output;
mod rules;
mod segments;
mod selection;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use tsinv_model::internal::{Breach, Given, Values};

use self::output::Output;
use self::rules::Rules;
use self::segments::{Segments, Window};
use self::selection::Selection;
use super::{Answer, ConfigArg, say};
use crate::config::Config;
use crate::input;
use crate::series::{self, Entry, Gaps};

/// Compute the results of the constraints on a series
#[derive(clap::Args)]
#[command(after_help = "\
The series is a column of a CSV, TSV or Markdown table, one value a line, a row, or a list in
JSON. The file may be packed with gzip.
Exits with 1 if it breaks the values or a rule, or if one of your own automata does not accept it.

Examples:
  tsinv eval demand.csv --column load --step 250 --only nb_peak,max_width_plateau
  tsinv eval pump.csv --values 0..1 --rule 'min_width_on >= 3'
  tsinv eval meters.csv --where meter=A --missing -99.99 --gaps split
  tsinv eval demand.csv --column load --segments 24:12 --json")]
pub struct Args {
    /// The file with the series, or - for standard input
    file: PathBuf,
    /// Only these constraints, or max_width_P and min_width_P of a pattern P; * stands for any text
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The results of each segment of LENGTH values, with one starting every STRIDE values
    #[arg(long, value_name = "LENGTH:STRIDE")]
    segments: Option<Segments>,
    /// Print one JSON object, or with --segments a list of them
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    config: ConfigArg,
    #[command(flatten, next_help_heading = "Reading the file")]
    reading: series::Options,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let config = args.load_config()?;
    let selection = Selection::new(&config, &args.only)?;
    let Args { file, mut reading, segments, json, .. } = args;
    (reading.letters, reading.passes_gaps) = (selection.letters.clone(), segments.is_some());
    ensure!(
        reading.letters.is_empty() || reading.above.is_none(),
        "`--above` needs numbers, but the series is written in the letters {:?}",
        reading.letters
    );
    let (mut output, mut rules) = (Output::new(json), Rules::new(&config.given));
    let is_cut = |entry| !matches!(entry, Entry::Value(_)) && reading.gaps != Some(Gaps::Skip);
    let mut evaluation = selection.start();
    let mut window = segments.map(|segments| Window::new(segments, reading.gaps));
    say(series::read(&file, &reading, |entry, line| {
        match entry {
            Entry::Value(value) => rules.read(value, line),
            _ if is_cut(entry) => rules.cut(),
            _ => {}
        }
        match (&mut window, entry) {
            (Some(window), _) => {
                let Some(places) = window.read(entry, line) else { return Ok(()) };
                let mut evaluation = selection.start();
                window.replay(&mut evaluation)?;
                output.segment(places, &evaluation.finish())?;
            }
            (None, Entry::Value(value)) => evaluation.read(value),
            (None, _) if is_cut(entry) => evaluation.cut(),
            (None, _) => {}
        }
        Ok(())
    })?);
    match window {
        Some(window) => say(window.finish()?),
        None => output.whole(&evaluation.finish())?,
    }
    let breach = rules.finish();
    if breach.is_none() && selection.letters.is_empty() {
        say(assumption(&config.given));
    }
    let accepted = output.finish(breach.as_ref())?;
    if let Some(breach) = &breach {
        say(format_args!("Assumed: {}. The series does not obey that.", config.given));
        say(format_args!("{}: {}", input::name(&file), located(breach)));
    }
    Ok(Answer::from(accepted && breach.is_none()))
}

impl Args {
    /// The configuration, with the values 0..1 if `--above` makes them.
    fn load_config(&mut self) -> Result<Config> {
        if self.reading.above.is_some() {
            let (binary, values) = (Values::new(0, 1)?.into(), &mut self.config.given.values);
            ensure!(
                *values.get_or_insert(binary) == binary,
                "`--above` gives the values 0..1, so it does not go with other `--values`"
            );
        }
        self.config.load()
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
