//! `tsinv eval`: the results of the constraints on a user's series, streamed.

mod output;
mod rules;
mod segments;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use tsinv_model::internal::Range;
use tsinv_solving::internal::evaluation::Plan;

use self::output::Output;
use self::rules::{Broken, Rules};
use self::segments::{Segments, Window};
use super::{Answer, ConfigArg, say};
use crate::config::Config;
use crate::input;
use crate::names::Named;
use crate::series::{self, Entry, Gaps};

/// Compute the results of the constraints on a series
#[derive(clap::Args)]
#[command(after_help = "\
The series is a column of a CSV, TSV or Markdown table, one value a line, a row, or a list in
JSON. The file may be packed with gzip.
Exits with 1 if it breaks the values or a rule, or if one of your own automata does not accept it.

Examples:
  tsinv eval demand.csv --column load --step 250 --only nb_peak,max_width_plateau
  tsinv eval demand.csv --column load --features all --json
  tsinv eval pump.csv --values 0..1 --rule 'min_width_on >= 3'
  tsinv eval meters.csv --where meter=A --missing -99.99 --gaps split
  tsinv eval demand.csv --column load --segments 24:12 --json")]
pub struct Args {
    /// The file with the series, or - for standard input
    file: PathBuf,
    /// Only these constraints, such as nb_peak or max_surf_peak; * stands for any text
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
    let plan = plan(&config)?;
    let Args { file, mut reading, segments, json, .. } = args;
    (reading.letters, reading.passes_gaps) = (plan.names().to_vec(), segments.is_some());
    ensure!(
        reading.letters.is_empty() || reading.above.is_none(),
        "`--above` needs numbers, but the series is written in the letters {:?}",
        reading.letters
    );
    let mut output = Output::new(&config.selected, json);
    let (mut evaluation, mut rules) = (plan.start(), Rules::new(&config.given)?);
    let mut window = segments.map(|segments| Window::new(segments, reading.gaps));
    let cuts = reading.gaps != Some(Gaps::Skip);
    say(series::read(&file, &reading, |entry, line| {
        match entry {
            Entry::Value(value) => rules.read(value, line),
            _ if cuts => rules.cut()?,
            _ => {}
        }
        match (&mut window, entry) {
            (Some(window), _) => {
                let Some(places) = window.read(entry, line) else { return Ok(()) };
                window.replay(&mut evaluation)?;
                output.segment(places, &evaluation.finish())?;
            }
            (None, Entry::Value(value)) => {
                evaluation.read(value).with_context(|| format!("line {line}"))?
            }
            (None, _) if cuts => evaluation.cut(usize::from(entry == Entry::Gap)),
            (None, _) => {}
        }
        Ok(())
    })?);
    match window {
        Some(window) => say(window.finish()?),
        None => output.whole(&evaluation.finish())?,
    }
    let (given, broken) = (&config.given, rules.finish()?);
    if broken.is_none() && reading.letters.is_empty() {
        let verdict = if given.assumes_nothing() { "" } else { " The series obeys that." };
        say(format_args!("Assumed: {given}.{verdict}"));
    }
    let accepted = output.finish(broken.as_ref())?;
    if let Some(Broken { breach, lines: [first, last] }) = &broken {
        say(format_args!("Assumed: {given}. The series does not obey that."));
        say(format_args!("{}: {}, {breach}", input::name(&file), series::lines(*first, *last)));
    }
    Ok(Answer::from(accepted && broken.is_none()))
}

impl Args {
    /// The configuration with `--only` applied, and with the values 0..1 if `--above` makes them.
    fn load_config(&mut self) -> Result<Config> {
        self.config.given.wide = true;
        if self.reading.above.is_some() {
            let binary = Range::new(0, 1)?;
            ensure!(
                *self.config.given.values.get_or_insert(binary) == binary,
                "`--above` gives the values 0..1, so it does not go with other `--values`"
            );
        }
        let mut config = self.config.load()?;
        if !self.only.is_empty() {
            config.keep_only(&self.only)?;
        }
        Ok(config)
    }
}

/// The plan for the selected constraints. A series is written in names or in numbers, not in both.
fn plan(config: &Config) -> Result<Plan> {
    let (given, selected) = (&config.given, &config.selected);
    let names_of =
        |named: &Named| named.definition.alphabet(None).ok().filter(|own| !own.has_meaning());
    if let Some((first, alphabet)) =
        selected.iter().find_map(|named| Some((named, names_of(named)?)))
    {
        let reads = format!("`{}` reads the letters {:?}", first.name, alphabet.names());
        if let Some(other) = selected.iter().find(|named| names_of(named).is_none()) {
            bail!(
                "{reads} and `{}` reads numbers; choose those of one kind with `--only`",
                other.name
            );
        }
        ensure!(given.assumes_nothing(), "{reads}, which do not go with {given}");
    }
    let functions = selected.iter().map(|named| named.function(given));
    Ok(Plan::new(functions.collect::<Result<_>>()?, given.range())?)
}
