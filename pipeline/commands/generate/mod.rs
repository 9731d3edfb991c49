//! `tsinv generate`: series that have given results, or the targets that clash.

pub(crate) mod file;
mod output;
pub(super) mod question;
pub(super) mod watch;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use tsinv_solving::internal::generate::{MAX_OUTPUT, Outcome, most_series};

use self::question::{Effort, Question, Wish};
use super::Answer;
use super::source::{DefaultDb, SourceArgs};
use crate::report::say;
use crate::wording;

const MAX_LENGTH: usize = 1_000_000;

/// Find series that have given results (exit 0), or the targets that clash (exit 1)
#[derive(clap::Args)]
#[command(after_help = "\
If it is still undecided at the time limit, that is exit 2. It needs no database.

Examples:
  tsinv generate --length 24 nb_peak=2 sum_width_peak=10..14 --count 5 --values 0..9
  tsinv eval day.csv --json | tsinv generate --length 24 --targets - --count 100
  tsinv eval day.csv --segments 12:6 --json | tsinv generate --targets -")]
pub struct Args {
    /// The number of values in a series, from 1 to 1,000,000 [default: to the end of the last segment]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    length: Option<i64>,
    /// Results of the whole series, each a value or a range LO..HI
    #[arg(value_name = "NAME=VALUE", value_parser = Wish::parse)]
    results: Vec<Wish>,
    /// Results as `tsinv eval --json` prints them, with or without segments; - is standard input
    #[arg(long, value_name = "FILE")]
    targets: Option<PathBuf>,
    /// How many series to find, each of another shape
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The same seed gives the same series
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    effort: Effort,
    /// Print one JSON value in place of CSV
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: Args) -> Result<Answer> {
    let source = args.source.open(DefaultDb::IfItAssumes)?;
    let read = |path: &PathBuf| file::read(path, &source.config);
    let file = args.targets.as_ref().map(read).transpose()?.unwrap_or_default();
    let length = match args.length {
        Some(length) => length,
        None => file.end.context("give --length, or --targets with a list of segments")? as i64,
    };
    ensure!(
        (1..=MAX_LENGTH as i64).contains(&length),
        "the length is {length}; the limits are 1 and {MAX_LENGTH}"
    );
    let length = length as usize;
    let most = most_series(length);
    ensure!(
        args.count <= most as u64,
        "--count is {}; the limit is {most} at this length, since an answer holds at most \
         {MAX_OUTPUT} values",
        args.count
    );
    let wishes = merged(file.wishes(length)?, args.results, length)?;

    let question = Question::new(&source, length, &wishes)?;
    let count = usize::try_from(args.count).unwrap_or(usize::MAX);
    say(wording::assumption(source.given()));
    let mut out = super::stdout();
    let answer = match question.ask(count, args.seed, &args.effort)? {
        Outcome::Found(found) => {
            output::series(&mut out, &found, source.given(), args.json)?;
            out.flush()?;
            output::note_on_extent(&found, count).inspect(|note| say(note));
            Answer::Yes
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

/// The wishes of the file and of the command line, which replace those for the same result.
fn merged(mut from_file: Vec<Wish>, typed: Vec<Wish>, length: usize) -> Result<Vec<Wish>> {
    Wish::check_distinct(&typed)?;
    for wish in &typed {
        let is_same = |other: &mut Wish| other.name == wish.name && other.is_whole(length);
        if from_file.extract_if(.., is_same).count() > 0 {
            say(format_args!("`{}` on the command line replaces the file's.", wish.name));
        }
    }
    from_file.extend(typed);
    Ok(from_file)
}
