//! `tsinv run`: builds a database, or resumes it.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use anyhow::{Result, bail};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Answer, ConfigArg, DbArg, JobsArg, say};
use crate::build::Build;
use crate::names::count;
use crate::store::{Folder, Part};

/// The exit code after Ctrl-C or SIGTERM.
const INTERRUPTED: i32 = 130;
/// The most failed jobs that are named in the closing message.
const FAILURES_NAMED: usize = 20;

/// Build the database, or resume it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsinv run
  tsinv run --only nb_peak,nb_valley --db outputs/small
  tsinv run --config configs/triples.toml --shard 0/8 --db outputs/parts/0")]
pub struct Args {
    #[command(flatten)]
    db: DbArg,
    #[command(flatten)]
    config: ConfigArg,
    /// Keep only the jobs among these constraints; `*` stands for any text
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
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
    let (start, stop) = (Instant::now(), Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    let mut config = args.config.load()?;
    if !args.only.is_empty() {
        config.keep_only(&args.only)?;
    }
    let build = Build {
        config: &config,
        part: args.shard.unwrap_or(Part::WHOLE),
        update: args.update,
        pool: &args.jobs.pool()?,
        solver: |job, settings| job.solve(settings),
        stop,
    };
    let outcome = build.run(Arc::new(Folder::new(&args.db.db)))?;
    let (survey, failures) = (outcome.survey, outcome.failures);
    if outcome.interrupted {
        say(format_args!(
            "Interrupted with {} of {} saved. Run the same command again to resume.",
            survey.totals.jobs(),
            count(survey.jobs, "job"),
        ));
        // Workers may be in the middle of long jobs, inside C++ whose destructors must not run.
        signal_hook::low_level::exit(INTERRUPTED);
    }
    say(match outcome.computed {
        0 if failures.is_empty() => "Nothing to do.".into(),
        jobs => format!("Did {} in {:.1} s.", count(jobs, "job"), start.elapsed().as_secs_f64()),
    });
    let printed = write!(std::io::stdout(), "{survey}");
    if !failures.is_empty() {
        let named = failures[..failures.len().min(FAILURES_NAMED)].join("\n  ");
        let failed = count(failures.len() as u64, "job");
        bail!("{failed} failed and will be tried again by the next run:\n  {named}");
    }
    printed?;
    Ok(Answer::Yes)
}
