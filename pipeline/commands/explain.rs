//! `tsinv explain`: can a series of this length have these results?
//!
//! A yes is a word of a witness family, run through the constraints' automata before it is printed.
//! A no is a stored invariant. With neither there is no answer, and the command says so.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;
use serde_json::json;
use tsinv_model::{
    Atom, Description, Exactness, Formula, Letter, Notation, Signature, Vector, series_of,
};

use super::{Answer, DbArg};
use crate::store::Database;
use crate::{names, wording};

const MAX_LENGTH: i64 = 10_000_000;

/// Give a series with these results (exit 0), or the invariant that forbids them (exit 1)
#[derive(clap::Args)]
#[command(after_help = "\
If the constraints are not described completely, the answer may be unknown: that is exit 2.

Example:
  tsinv explain --length 11 nb_peak=4 nb_valley=5")]
pub struct Args {
    /// The number of values in the series, from 1 to 10,000,000
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    length: i64,
    /// One or two results, in any order
    #[arg(value_name = "NAME=VALUE", required = true, value_parser = parse_result)]
    results: Vec<(String, i64)>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    db: DbArg,
}

/// An invariant that forbids the results, as the export has it.
struct Violation<'a> {
    id: String,
    constraints: &'a [&'a str],
    formula: Formula,
}

enum Finding<'a> {
    Reached(Vec<Letter>),
    Forbidden(Violation<'a>),
}

/// A word for the user: as a series where its letters stand for numbers, and as letters unless they
/// are comparisons.
#[derive(Serialize)]
struct Witness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    series: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    signature: Option<Vec<&'a str>>,
}

fn parse_result(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, such as nb_peak=2")?;
    let value = value.trim().parse().map_err(|_| format!("`{value}` is not a 64-bit integer"))?;
    Ok((name.trim().into(), value))
}

pub fn run(args: Args) -> Result<Answer> {
    let (length, given) = (args.length, args.results.len());
    ensure!(
        (1..=MAX_LENGTH).contains(&length),
        "--length is {length}; the limits are 1 and {MAX_LENGTH}"
    );
    ensure!(given <= 2, "{given} results are given; the limit is 2");
    let database = args.db.open()?;
    let mut results = BTreeMap::new();
    for (name, value) in &args.results {
        names::find(name, database.definitions())?;
        ensure!(results.insert(name.as_str(), *value).is_none(), "`{name}` is named twice");
    }
    let (names, values): (Vec<&str>, Vec<i64>) = results.into_iter().unzip();

    let mut out = super::stdout();
    let answer = match decide(&database, &names, length, &values)? {
        Finding::Reached(word) => {
            let signature = database.constraint(names[0])?.signature().clone();
            let witness = Witness::of(&word, &signature);
            match &witness.series {
                _ if args.json => serde_json::to_writer(&mut out, &witness)?,
                Some(series) => {
                    write!(out, "{}", series[0])?;
                    series[1..].iter().try_for_each(|value| write!(out, " {value}"))?;
                }
                None => write!(out, "{}", signature.spell(&word))?,
            }
            writeln!(out)?;
            Answer::Yes
        }
        Finding::Forbidden(Violation { id, constraints, formula }) => {
            if args.json {
                let formula = formula.to_string();
                let value = json!({"violates": id, "formula": formula, "constraints": constraints});
                writeln!(out, "{value}")?;
            } else {
                let notation = Notation::mathematical().with_names([&["n"], constraints].concat());
                writeln!(
                    out,
                    "No series of length {length} has these results. It would violate {id}:"
                )?;
                writeln!(out, "  {}", notation.formula(&formula))?;
            }
            Answer::No
        }
    };
    out.flush()?;
    Ok(answer)
}

fn decide<'a>(
    database: &Database,
    names: &'a [&'a str],
    length: i64,
    values: &[i64],
) -> Result<Finding<'a>> {
    if let Some(place) = values.iter().position(|&value| value < 0) {
        let formula = Formula::implication(&[], Atom::at_least(Vector::unit(1), 0));
        let (id, constraints) = ("non_negative".into(), &names[place..=place]);
        return Ok(Finding::Forbidden(Violation { id, constraints, formula }));
    }
    // Each constraint alone comes first, as the simpler reason. The last job is the whole.
    let singles = (0..names.len()).map(|place| place..place + 1);
    let (mut whole, mut point) = (Description::default(), Vector::ZERO);
    for places in singles.chain((names.len() > 1).then_some(0..names.len())) {
        let constraints = &names[places.clone()];
        point = Vector::new(&[&[length], &values[places]].concat());
        whole = database.description(constraints)?;
        let mut formulas = whole.invariants.iter().map(|invariant| &invariant.formula);
        if let Some(formula) = formulas.find(|formula| excludes(formula, point)).cloned() {
            let id = formula.id(constraints);
            return Ok(Finding::Forbidden(Violation { id, constraints, formula }));
        }
    }
    let (subject, path) = (names.join(" with "), database.path().display());
    let wrong = || format!("the witnesses of {subject} are wrong; run `tsinv verify --db {path}`");
    let Some(word) = whole.families.iter().find_map(|family| family.word_for(point)) else {
        ensure!(whole.exactness != Exactness::Complete, wrong());
        bail!(
            "the answer is unknown: the description of {subject} is not complete ({}), no \
             invariant excludes these results, and no stored family reaches them",
            wording::status(whole.exactness)
        );
    };
    for (name, &value) in names.iter().zip(values) {
        let reached = database.constraint(name)?.automaton().evaluate(&word);
        reached.filter(|&point| point == Vector::new(&[length, value])).with_context(wrong)?;
    }
    Ok(Finding::Reached(word))
}

/// [`Formula::excludes`] in wider integers, since a user's values may be of any size.
fn excludes(formula: &Formula, point: Vector) -> bool {
    formula.atoms().iter().all(|atom| {
        let terms = atom.form().0.into_iter().zip(point.0);
        let value: i128 = terms.map(|(a, x)| i128::from(a) * i128::from(x)).sum();
        let small = match atom.relation().modulus() {
            Some(modulus) => value % i128::from(modulus),
            None => value.clamp(i64::MIN.into(), i64::MAX.into()),
        };
        atom.relation().holds(small as i64)
    })
}

impl<'a> Witness<'a> {
    fn of(word: &[Letter], signature: &'a Signature) -> Self {
        if signature.is_comparisons() {
            return Self { series: Some(series_of(word)), signature: None };
        }
        let letters = || word.iter().map(|&letter| usize::from(letter));
        let numbers = signature.alphabet.iter().map(|name| name.parse().ok());
        let numbers = numbers.collect::<Option<Vec<i64>>>().filter(|_| signature.arity == 1);
        Self {
            series: numbers.map(|numbers| letters().map(|letter| numbers[letter]).collect()),
            signature: Some(letters().map(|letter| signature.alphabet[letter].as_str()).collect()),
        }
    }
}
