//! `tsinv run`: builds a database, or resumes it.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};

use super::{Answer, ConfigArg, DbArg, JobsArg};
use crate::build::{Build, Outcome, Stop};
use crate::config::{Config, WHICH_CONSTRAINTS};
use crate::names::count;
use crate::report::{indented, say};
use crate::store::{Failure, Folder, Part};

/// The exit code after Ctrl-C or SIGTERM.
const INTERRUPTED: i32 = 130;

/// What a run is asked to build.
#[derive(clap::Args)]
pub struct Request {
    #[command(flatten)]
    config: ConfigArg,
    /// Keep only the jobs among these constraints; `*` stands for any text
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = WHICH_CONSTRAINTS)]
    only: Vec<String>,
}

impl Request {
    /// Whether no option is given, which asks for the built-in catalogue.
    pub fn is_default(&self) -> bool {
        self.config.config.is_none() && self.config.given.is_empty() && self.only.is_empty()
    }

    pub fn load(&self) -> Result<Config> {
        let mut config = self.config.load()?;
        if !self.only.is_empty() {
            config.keep_only(&self.only)?;
        }
        Ok(config)
    }
}

/// Build the database, or resume it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsinv run
  tsinv run --only nb_peak,nb_valley --db outputs/small
  tsinv run --values 0..1 --rule 'min_width_on >= 3' --db outputs/shifts
  tsinv run --config configs/full.toml --db outputs/full
  tsinv run --config configs/triples.toml --shard 0/8 --db outputs/parts/0")]
pub struct Args {
    #[command(flatten)]
    db: DbArg,
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    jobs: JobsArg,
    /// Build only part I of N, counting from 0; `tsinv merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Part>,
    /// If the database has other settings or definitions, redo the jobs affected
    #[arg(long)]
    update: bool,
}

pub fn run(args: Args) -> Result<Answer> {
    let start = Instant::now();
    let stop = Stop::on_signals(|| exit_interrupted("before any job began"))?;
    let (config, pool) = (args.request.load()?, args.jobs.pool()?);
    let part = args.shard.unwrap_or(Part::WHOLE);
    let build = Build { part, update: args.update, stop, ..Build::new(&config, &pool) };
    let Outcome { survey, work } = build.run(Arc::new(Folder::new(&args.db.db)))?;
    if !work.shortfalls.is_empty() {
        say(shortfall_report(&work.shortfalls));
    }
    if work.interrupted {
        let (saved, jobs) = (survey.totals.jobs(), count(survey.jobs, "job"));
        exit_interrupted(&format!("with {saved} of {jobs} saved"));
    }
    say(match work.computed {
        0 if survey.finished() => "Nothing to do.".into(),
        jobs => format!("Did {} in {:.1} s.", count(jobs, "job"), start.elapsed().as_secs_f64()),
    });
    let printed = write!(std::io::stdout(), "{survey}");
    if !survey.failures.is_empty() {
        bail!(Failure::report(&survey.failures));
    }
    printed?;
    Ok(Answer::Yes)
}

fn shortfall_report(lines: &[String]) -> String {
    format!(
        "{} met a limit. What is stored is sound, but may lack invariants:\n{}\
         To get further, raise `budget`, or lower the bounds under [mining].",
        count(lines.len() as u64, "job"),
        indented(2, lines)
    )
}

fn exit_interrupted(when: &str) -> ! {
    say(format_args!("Interrupted {when}. Run the same command again to resume."));
    // Other threads may be in the middle of long jobs, inside C++ whose destructors must not run.
    signal_hook::low_level::exit(INTERRUPTED)
}
