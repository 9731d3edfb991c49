//! `tsinv generate`: series that have given results, or the targets that clash.

mod file;
mod output;
mod plot;
pub(super) mod question;
mod reference;
pub(super) mod watch;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use tsinv_model::internal::{Given, MAX_MAGNITUDE, Range};
use tsinv_solving::internal::generate::{Distinct, Found, MAX_OUTPUT, Outcome, most_series};

use self::question::{Effort, Question, Wish};
use self::reference::{MAX_LENGTH, Reference};
use super::Answer;
use super::source::{DefaultDb, Source, SourceArgs};
use crate::band::Within;
use crate::report::say;
use crate::series;

/// Headings in `--help`.
const NEAR: &str = "Near a given series";
const READING: &str = "Reading the file of --near";

/// Find series that have given results (exit 0), or the targets that clash (exit 1)
#[derive(clap::Args)]
#[command(after_help = "\
If it is still undecided at the time limit, that is exit 2. It needs no database.

Examples:
  tsinv generate --length 24 nb_peak=2 max_max_peak=7 total=100..110 --count 5 --values 0..9
  tsinv eval day.csv --segments 12:6 --json | tsinv generate --targets -
  tsinv eval day.csv --json | tsinv generate --targets - --near day.csv --within 5% --count 100")]
#[command(mut_args(|arg| if arg.get_help_heading() == Some(READING) { arg.requires("near") } else { arg }))]
pub struct Args {
    /// The number of values in a series, from 1 to 1,000,000 [default: as in --near, or to the end of the last segment]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    length: Option<i64>,
    /// Results of the whole series, each a value or a range LO..HI
    #[arg(value_name = "NAME=VALUE", value_parser = Wish::parse)]
    results: Vec<Wish>,
    /// Results as `tsinv eval --json` prints them, with or without segments; - is standard input
    #[arg(long, value_name = "FILE")]
    targets: Option<PathBuf>,
    /// How many series to find
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// How the series must differ
    #[arg(long, value_name = "HOW", default_value = "shapes")]
    distinct: Difference,
    /// The same seed gives the same series
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    effort: Effort,
    /// Print one JSON value in place of CSV
    #[arg(long)]
    json: bool,
    /// Also draw the series, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Stay close to the series in this file, and as smooth as it is
    #[arg(long, value_name = "FILE", help_heading = NEAR)]
    near: Option<PathBuf>,
    /// No value is further than this from the one at its place, such as 300 or 5%
    #[arg(long, value_name = "D", requires = "near", allow_hyphen_values = true, help_heading = NEAR)]
    within: Option<Within>,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten, next_help_heading = READING)]
    reading: series::Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Difference {
    /// In their rises and falls, or in their values if a pattern or a rule reads those
    Shapes,
    /// In some value
    Values,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let mut source = args.open()?;
    let file = args.targets.as_ref().map(|path| file::read(path, &source.config));
    let file = file.transpose()?.unwrap_or_default();
    let read = |path: &PathBuf| {
        let range = source.given().range().unwrap_or(question::any_values());
        Reference::read(path, &args.reading, args.within, range)
    };
    let reference = args.near.as_ref().map(read).transpose()?;
    let length = args.length(reference.as_ref(), file.end)?;
    if source.given().range().is_none() {
        let range =
            if args.near.is_some() { Some(question::any_values()) } else { file.range(length)? };
        let given = source.given();
        source.config.given = Given::over(range, given.rules().to_vec(), given.ends().clone())?;
    }
    let wishes = merged(
        file.wishes(length, reference.as_ref())?,
        std::mem::take(&mut args.results),
        length,
    )?;

    let mut question = Question::new(&source, length, &wishes)?;
    question.reference = reference.as_ref();
    (question.count, question.seed) = (args.count as usize, args.seed);
    question.distinct = match args.distinct {
        Difference::Shapes => Distinct::Shapes,
        Difference::Values => Distinct::Values,
    };
    say(question.assumption());
    let mut out = super::stdout();
    let answer = match question.ask(&args.effort)? {
        Outcome::Found(found) => {
            let plotted = args.draw(&question, &found);
            output::series(&mut out, &question, &found, args.json)?;
            out.flush()?;
            output::note_on_extent(&question, &found).inspect(|note| say(note));
            plotted.map(|()| Answer::Yes)?
        }
        Outcome::Impossible(conflict) => {
            output::conflict(&mut out, &question, &conflict, args.json)?;
            Answer::No
        }
        Outcome::Undecided => bail!(watch::UNDECIDED),
    };
    out.flush()?;
    Ok(answer)
}

impl Args {
    fn open(&mut self) -> Result<Source> {
        let is_standard_input =
            |path: &Option<PathBuf>| path.as_ref().is_some_and(|p| p.as_os_str() == "-");
        ensure!(
            !(is_standard_input(&self.near) && is_standard_input(&self.targets)),
            "--near and --targets cannot both be standard input"
        );
        if let Some(folder) = self.plot.as_ref().and_then(|path| path.parent()) {
            let is_there = folder.as_os_str().is_empty() || folder.is_dir();
            ensure!(is_there, "--plot: there is no folder {}", folder.display());
        }
        let given = &mut self.source.config.given;
        given.wide = true;
        given.fallback_values = match self.reading.above {
            Some(_) => Some(Range::new(0, 1)?),
            None => self.near.as_ref().map(|_| question::any_values()),
        };
        self.source.open(DefaultDb::IfItAssumes)
    }

    /// The length of the series, where the last segment ends at `end`.
    fn length(&self, reference: Option<&Reference>, end: Option<usize>) -> Result<usize> {
        let implied = reference.map(|reference| reference.values.len()).or(end);
        let length = self.length.or(implied.map(|length| length as i64));
        let length =
            length.context("give --length, --near, or --targets with a list of segments")?;
        ensure!(
            (1..=MAX_LENGTH as i64).contains(&length),
            "the length is {length}; the limits are 1 and {MAX_LENGTH}"
        );
        let length = length as usize;
        if let Some(Reference { file_name, values, .. }) = reference {
            ensure!(
                values.len() == length,
                "{file_name} has {} values, but --length is {length}; leave out --length, or choose \
                 the values with --lines",
                values.len()
            );
        }
        ensure!(
            self.count <= most_series(length) as u64,
            "--count is {}; the limit is {} at this length, since an answer holds at most \
             {MAX_OUTPUT} values",
            self.count,
            most_series(length)
        );
        Ok(length)
    }

    /// Writes the picture of `--plot`, if that is given.
    fn draw(&self, question: &Question, found: &Found) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        ensure!(!found.series.is_empty(), "--plot: the letters are names, which cannot be drawn");
        let most = MAX_MAGNITUDE as i64;
        let limits = question.given().range().map_or((-most, most), |r| (r.least(), r.greatest()));
        let picture = plot::draw(&found.series, question.reference, limits);
        std::fs::write(path, picture.to_string())
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// The wishes of the file and of the command line, which replace those for the same result.
fn merged(mut from_file: Vec<Wish>, typed: Vec<Wish>, length: usize) -> Result<Vec<Wish>> {
    Wish::check_distinct(&typed)?;
    for wish in &typed {
        let is_same =
            |other: &mut Wish| other.name == wish.name && !other.is_bound && other.is_whole(length);
        if from_file.extract_if(.., is_same).count() > 0 {
            say(format_args!("`{}` on the command line replaces the file's.", wish.name));
        }
    }
    from_file.extend(typed);
    Ok(from_file)
}
