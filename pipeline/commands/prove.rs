//! `tsinv prove`: a proof or a counter-example for each of some formulas.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rayon::ThreadPool;
use rayon::iter::{ParallelBridge, ParallelIterator};
use serde_json::{Map, Value, json};

use super::{Answer, ConfigArg, JobsArg, parse_seconds};
use crate::config::Config;
use crate::prove::lines::{self, Line};
use crate::prove::{Conjecture, Example, Reader, TIME_LIMIT, Verdict};
use crate::report::say;
use crate::{input, wording};

/// The most formulas whose mistakes are reported.
const MOST_MISTAKES: usize = 10;

/// Prove a formula for every length, or find a series that breaks it; needs no database
#[derive(clap::Args)]
#[command(after_help = "\
A formula is a MiniZinc expression over n and any results, by name:
  + - * div mod   min max abs bool2int   < <= = != >= >   not /\\ \\/ -> <->   if then else endif
What `show` prints is read too. Put -- before a formula that starts with a minus.

Exit codes: 1 if any is refuted, else 2 if any is unknown, else 0

Examples:
  tsinv prove 'nb_peak * min_width_peak <= n' 'nb_peak <= nb_steady'
  tsinv prove 'nb_on <= (n + 1) div 4' --values 0..1 --rule 'min_width_on >= 3' --proofs
  tsinv show nb_peak nb_valley | tsinv prove --file -")]
pub struct Args {
    /// A formula
    #[arg(value_name = "FORMULA", required_unless_present = "file")]
    formulas: Vec<String>,
    /// Also read formulas from a file, or - for standard input: one a line, and # starts a comment
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// The constraints that R1, R2, ... stand for
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    results: Vec<String>,
    /// Print a JSON list, with a verdict for each formula
    #[arg(long)]
    json: bool,
    /// Also print the steps of each proof
    #[arg(long)]
    proofs: bool,
    /// Give up on a formula after this many seconds [default: 20]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    jobs: JobsArg,
    #[command(flatten)]
    config: ConfigArg,
}

pub fn run(args: Args) -> Result<Answer> {
    let config = args.config.load()?;
    let lines = args.lines()?;
    let conjectures = read(&lines, &config)?;
    if !config.given.assumes_nothing() && !args.json {
        say(wording::assumption(&config.given));
    }
    let (mut out, mut records, mut answer) = (super::stdout(), Vec::new(), Answer::Yes);
    let decide = |it: Conjecture| it.verdict(args.time_limit.unwrap_or(TIME_LIMIT), args.proofs);
    in_order(&args.jobs.pool()?, conjectures, decide, |place, verdict| {
        answer = match (answer, &verdict) {
            (Answer::No, _) | (_, Verdict::Refuted { .. }) => Answer::No,
            (_, Verdict::Unknown { .. }) => Answer::Unknown,
            (so_far, Verdict::Proved(_)) => so_far,
        };
        let formula = &lines[place].1.text;
        if args.json {
            records.push(record(formula, verdict, args.proofs).to_string());
            return Ok(());
        }
        write_verdict(&mut out, formula, &verdict)?;
        Ok(out.flush()?)
    })?;
    if args.json {
        writeln!(out, "[\n{}\n]", records.join(",\n"))?;
    }
    out.flush()?;
    Ok(answer)
}

impl Args {
    /// Each formula, after the words that say where it is.
    fn lines(&self) -> Result<Vec<(String, Line)>> {
        let (mut all, mut results) = (Vec::new(), self.results.clone());
        for (number, text) in (1..).zip(&self.formulas) {
            ensure!(!text.trim().is_empty(), "formula {number} is empty");
            let one_line = text.replace(['\n', '\r'], " ");
            let found = lines::formulas(&one_line, &mut results)?;
            all.extend(found.into_iter().map(|line| (format!("formula {number}"), line)));
        }
        if let Some(path) = &self.file {
            let name = input::name(path);
            let found = lines::formulas(&input::read_to_string(path)?, &mut results);
            let found = found.with_context(|| name.clone())?.into_iter();
            all.extend(found.map(|line| (format!("{name}, line {}", line.number), line)));
        }
        ensure!(!all.is_empty(), "there is no formula to prove");
        Ok(all)
    }
}

/// Reads all formulas before any is decided, and reports the mistakes together.
fn read(lines: &[(String, Line)], config: &Config) -> Result<Vec<Conjecture>> {
    let (mut reader, mut conjectures, mut mistakes) = (Reader::new(config), Vec::new(), Vec::new());
    for (place, line) in lines {
        match reader.read(&line.text, &line.results) {
            Ok(conjecture) => conjectures.push(conjecture),
            Err(_) if mistakes.len() == MOST_MISTAKES => {
                bail!("{}\nand there are more mistakes", mistakes.join("\n"))
            }
            Err(mistake) => mistakes.push(format!("{place}: {mistake:#}")),
        }
    }
    ensure!(mistakes.is_empty(), "{}", mistakes.join("\n"));
    Ok(conjectures)
}

/// Decides `conjectures` on all threads of `pool`, and reports each verdict, with its place, as soon
/// as those before it are reported.
fn in_order(
    pool: &ThreadPool,
    conjectures: Vec<Conjecture>,
    decide: impl Fn(Conjecture) -> Verdict + Sync,
    mut report: impl FnMut(usize, Verdict) -> Result<()>,
) -> Result<()> {
    let decide = &decide;
    pool.in_place_scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        scope.spawn(move |_| {
            let each = conjectures.into_iter().enumerate().par_bridge();
            // Sending fails once nobody listens, which ends the work.
            each.try_for_each(|(place, it)| sender.send((place, decide(it))).ok());
        });
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        for (place, verdict) in receiver {
            waiting.insert(place, verdict);
            while let Some(verdict) = waiting.remove(&next) {
                report(next, verdict)?;
                next += 1;
            }
        }
        Ok(())
    })
}

fn write_verdict(out: &mut impl Write, formula: &str, verdict: &Verdict) -> Result<()> {
    let (word, notes) = match verdict {
        Verdict::Proved(proof) => ("proved", proof.clone()),
        Verdict::Refuted { example: Example { series, point }, holds_from } => {
            let series = match series {
                Ok(values) => Vec::from_iter(values.iter().map(i64::to_string)).join(" "),
                Err(letters) => letters.join(" "),
            };
            let point =
                Vec::from_iter(point.iter().map(|(name, value)| format!("{name} = {value}")));
            let mut notes =
                vec![format!("fails on {series}"), format!("where {}", point.join(", "))];
            if let Some((first, proof)) = holds_from {
                notes.push(format!("but it is proved for n ≥ {first}"));
                notes.extend_from_slice(proof);
            }
            ("refuted", notes)
        }
        Verdict::Unknown { reason, searched } => ("unknown", vec![why_unknown(reason, *searched)]),
    };
    writeln!(out, "{word:9}{formula}")?;
    Ok(notes.iter().try_for_each(|note| writeln!(out, "{:9}{note}", ""))?)
}

fn why_unknown(reason: &str, searched: usize) -> String {
    match searched {
        0 => reason.into(),
        _ => format!("{reason}; there is no counter-example up to n = {searched}"),
    }
}

fn record(formula: &str, verdict: Verdict, with_proof: bool) -> Value {
    let mut record = json!({ "formula": formula });
    let mut proof = None;
    match verdict {
        Verdict::Proved(steps) => (record["verdict"], proof) = (json!("proved"), Some(steps)),
        Verdict::Refuted { example: Example { series, point }, holds_from } => {
            record["verdict"] = json!("refuted");
            record["series"] = series.map_or_else(Value::from, Value::from);
            let results = point.into_iter().skip(1).map(|(name, value)| (name, value.into()));
            record["results"] = Map::from_iter(results).into();
            if let Some((first, steps)) = holds_from {
                (record["holds_from"], proof) = (first.into(), Some(steps));
            }
        }
        Verdict::Unknown { reason, searched } => {
            record["verdict"] = json!("unknown");
            record["reason"] = why_unknown(&reason, searched).into();
            record["holds_up_to"] = searched.into();
        }
    }
    if let Some(steps) = proof.filter(|_| with_proof) {
        record["proof"] = steps.into();
    }
    record
}
