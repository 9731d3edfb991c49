//! The command line: one module for each command, and the exit codes that they share.

mod atlas;
mod automaton;
mod completions;
mod diff;
mod eval;
mod explain;
mod export;
pub(crate) mod generate;
mod help;
mod list;
mod merge;
mod minizinc;
mod model;
mod points;
mod prove;
mod run;
mod show;
mod source;
mod status;
mod verify;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::config::{Config, GivenArgs, WHICH_CONSTRAINTS};
use crate::report::say;
use crate::store::Database;
use crate::threads;

const DEFAULT_DB: &str = "outputs/catalogue";

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Status(status::Args),
    List(list::Args),
    Show(show::Args),
    Points(points::Args),
    Prove(prove::Args),
    Automaton(automaton::Args),
    Explain(explain::Args),
    Export(export::Args),
    Diff(diff::Args),
    Atlas(atlas::Args),
    Verify(verify::Args),
    Merge(merge::Args),
    Eval(eval::Args),
    Generate(generate::Args),
    Minizinc(minizinc::Args),
    Model(model::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<Answer> {
        match self {
            Self::Run(args) => run::run(args),
            Self::Status(args) => status::run(args),
            Self::List(args) => list::run(args),
            Self::Show(args) => show::run(args),
            Self::Points(args) => points::run(args),
            Self::Prove(args) => prove::run(args),
            Self::Automaton(args) => automaton::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Export(args) => export::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Atlas(args) => atlas::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Eval(args) => eval::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Minizinc(args) => minizinc::run(args),
            Self::Model(args) => model::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// Builds and queries a database of proved invariants for time-series constraints
#[derive(Parser)]
#[command(
    name = "tsinv",
    version,
    after_help = "\
Exit codes: 0 yes or done, 1 a negative answer, 2 bad usage, bad input or an I/O error, 130 interrupted

Example:
  tsinv run
  tsinv show nb_peak nb_valley"
)]
struct Cli {
    /// Log to standard error: -v each job, -vv each stage, -vvv everything
    #[arg(short, long, global = true, action = clap::ArgAction::Count, display_order = 100)]
    verbose: u8,
    #[command(subcommand)]
    command: Command,
}

/// How a command that met no error ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Exit 0: yes, or done.
    Yes,
    /// Exit 1: a negative answer.
    No,
    /// Exit 2: the question is still open.
    Unknown,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

#[derive(clap::Args)]
pub struct DbArg {
    /// The database: a folder or, for reading, a released .tar.gz
    #[arg(long, value_name = "DIR", default_value = DEFAULT_DB)]
    pub db: PathBuf,
}

impl DbArg {
    pub fn open(&self) -> Result<Database> {
        Database::open(&self.db)
    }
}

#[derive(clap::Args)]
pub struct ConfigArg {
    /// A TOML file with settings and your own constraints [default: the built-in catalogue]
    #[arg(long, value_name = "FILE", help_heading = WHICH_CONSTRAINTS)]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub given: GivenArgs,
}

impl ConfigArg {
    pub fn load(&self) -> Result<Config> {
        let config = Config::load(self.config.as_deref(), &self.given)?;
        let past = config.given.past()?;
        if past.broke_a_rule {
            let (all, kept) = (config.given.ends().history.len(), past.kept.len());
            say(format_args!(
                "note: the history breaks a rule, so only the last {kept} of its {all} values count."
            ));
        }
        Ok(config)
    }
}

#[derive(Default, clap::Args)]
pub struct JobsArg {
    /// The number of worker threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl JobsArg {
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        threads::pool(self.jobs.map(usize::from))
    }
}

/// The value of `--time-limit`.
fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let seconds = seconds.ok_or("write a positive number of seconds, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Buffered standard output. Flush it at the end, so that a failed write is an error.
pub fn stdout() -> io::BufWriter<io::StdoutLock<'static>> {
    io::BufWriter::new(io::stdout().lock())
}

/// Runs the `tsinv` command with these arguments, of which the first is the program's name.
pub fn command_line(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> ExitCode {
    let matches = help::grouped(Cli::command()).try_get_matches_from(arguments);
    let cli = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(usage) => {
            let _ = usage.print();
            return ExitCode::from(if usage.use_stderr() { 2 } else { 0 });
        }
    };
    start_logging(cli.verbose);
    match cli.command.run() {
        Ok(Answer::Yes) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Ok(Answer::Unknown) => ExitCode::from(2),
        Err(error) if error.chain().any(is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            say(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

fn is_closed_pipe(cause: &(dyn std::error::Error + 'static)) -> bool {
    let from_json = || cause.downcast_ref::<serde_json::Error>()?.io_error_kind();
    let kind = cause.downcast_ref::<io::Error>().map(io::Error::kind).or_else(from_json);
    kind == Some(io::ErrorKind::BrokenPipe)
}

fn start_logging(verbose: u8) {
    let level = match verbose {
        0 => return,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    // A program that embeds the command line may have a subscriber of its own, which stays.
    let _ = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none())
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_span_events(FmtSpan::CLOSE)
        .with_target(false)
        .log_internal_errors(false)
        .try_init();
}
