//! `tsinv eval`: the results of the constraints on a user's series, streamed.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::{Map, Value};
use tsinv_model::{Constraint, Letter, letter_of};

use super::{Answer, ConfigArg, say, stdout};
use crate::input;
use crate::machine::{Machine, Reading, meanings};
use crate::series::{self, Decimal, Format, Mark};

/// How many values are gathered before the automata read them.
const BATCH: usize = 4096;
/// A letter of no alphabet.
const FOREIGN: usize = usize::MAX;

/// Compute the results of the constraints on a series
#[derive(clap::Args)]
#[command(after_help = "\
The series is a column of a CSV or TSV file, one value a line, or a single row.
Exits with 1 if one of your own automata does not accept it.

Example:
  tsinv eval demand.csv --column load --step 250 --only nb_peak,sum_width_plateau")]
pub struct Args {
    /// The file with the series, or - for standard input
    file: PathBuf,
    /// The column, by its name or its number from 1 [default: the only one with numbers]
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Only these constraints; * stands for any text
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
    /// Print one JSON object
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

/// One constraint on its way through the series.
struct Evaluation {
    name: String,
    reading: Reading,
    letters: Letters,
}

/// How values become letters.
enum Letters {
    /// The letters for `<`, `=` and `>`.
    Comparisons([usize; 3]),
    /// The value that each letter stands for.
    Values(Vec<Decimal>),
}

impl Evaluation {
    fn new(constraint: &Constraint) -> Result<Self> {
        let name = constraint.name().to_string();
        let meanings = meanings(constraint)?;
        let machine = Machine::new(constraint.automaton(), meanings.len());
        let reading = Reading::new(machine.with_context(|| format!("cannot evaluate `{name}`"))?);
        let letter = |code| meanings.iter().position(|&meaning| meaning == code).unwrap_or(FOREIGN);
        let letters = match constraint.signature().arity {
            1 => Letters::Values(meanings.iter().map(|&value| value.into()).collect()),
            _ => Letters::Comparisons([1, 2, 3].map(letter)),
        };
        Ok(Self { name, reading, letters })
    }

    /// Reads `values`, given each one's comparison with the value before it, if there is one.
    fn read(&mut self, values: &[Decimal], signature: &[Letter]) {
        match &self.letters {
            Letters::Comparisons(letters) => {
                self.reading.read(signature.iter().map(|&code| letters[usize::from(code)]))
            }
            Letters::Values(known) => self.reading.read(
                values.iter().map(|value| known.iter().position(|v| v == value).unwrap_or(FOREIGN)),
            ),
        }
    }
}

pub fn run(args: Args) -> Result<Answer> {
    let mut config = args.config.load()?;
    if !args.only.is_empty() {
        config.keep_only(&args.only)?;
    }
    let evaluations = config.selected.iter().map(|c| Evaluation::new(&config.constraint(&c.name)?));
    let mut evaluations: Vec<Evaluation> = evaluations.collect::<Result<_>>()?;

    let Args { file, column, delimiter, decimal: mark, step, .. } = args;
    let format = Format { column, delimiter, mark, step };
    let (mut values, mut signature, mut last) = (Vec::new(), Vec::new(), None::<Decimal>);
    let read = series::read(input::open(&file)?, &format, |value| {
        signature.extend(last.replace(value).map(|last| letter_of(last.cmp(&value))));
        values.push(value);
        if values.len() == BATCH {
            evaluations.iter_mut().for_each(|evaluation| evaluation.read(&values, &signature));
            values.clear();
            signature.clear();
        }
    });
    let place =
        if file.as_os_str() == "-" { "standard input".into() } else { file.to_string_lossy() };
    say(format_args!("Read {}.", read.with_context(|| place.to_string())?));
    evaluations.iter_mut().for_each(|evaluation| evaluation.read(&values, &signature));

    let results = evaluations.into_iter().map(|e| (e.name, Value::from(e.reading.result())));
    let results: Map<String, Value> = results.collect();
    let mut out = stdout();
    if args.json {
        writeln!(out, "{}", serde_json::to_string(&results)?)?;
    } else {
        let width = results.keys().map(String::len).max().unwrap_or(0);
        for (name, result) in &results {
            let result = if result.is_null() { "not accepted".into() } else { result.to_string() };
            writeln!(out, "{name:width$}  {result}")?;
        }
    }
    out.flush()?;
    Ok(Answer::from(!results.values().any(Value::is_null)))
}
