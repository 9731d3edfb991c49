//! `tsinv explain`: can a series of this length have these results?
//!
//! Exact results are looked up in the database, if one is read. Every other question goes
//! to the generator.

mod stored;

use std::io::Write;

use anyhow::{Result, bail, ensure};
use serde::Serialize;
use serde_json::{Value, json};
use tsinv_checker::Checker;
use tsinv_model::internal::{
    Alphabet, Atom, Constraint, Description, Facet, Formula, Given, Invariant, Letter, Origin,
    Step, Vector,
};
use tsinv_solving::internal::generate::Outcome;

use super::Answer;
use super::generate::question::{Effort, Question, Shown, Wish};
use super::generate::watch::UNDECIDED;
use super::source::{DefaultDb, Source, SourceArgs};
use crate::report::say;

const MAX_LENGTH: i64 = 10_000_000;

/// Give a series with these results (exit 0), or the reason why there is none (exit 1)
#[derive(clap::Args)]
#[command(after_help = "\
The answer may be unknown, which is exit 2: at the time limit, or for one or two exact results
that the database does not describe completely.

Examples:
  tsinv explain --length 11 nb_peak=4 nb_valley=5
  tsinv explain --length 24 nb_peak=2..3 nb_valley=1 nb_zigzag=2")]
pub struct Args {
    /// The number of values in the series, from 1 to 10,000,000
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    length: i64,
    /// Any number of results, each a value or a range LO..HI
    #[arg(value_name = "NAME=VALUE", required = true, value_parser = Wish::parse)]
    results: Vec<Wish>,
    #[command(flatten)]
    effort: Effort,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

enum Finding {
    /// A word, with its series unless the letters are only names.
    Reached { alphabet: Alphabet, word: Vec<Letter>, series: Option<Vec<i64>> },
    /// The reason, for people and for programs.
    Forbidden { text: String, json: Value },
}

/// A word for the user: as a series where its letters stand for numbers, and as letters unless they
/// are comparisons.
#[derive(Serialize)]
struct Witness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    series: Option<&'a [i64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    signature: Option<Vec<&'a str>>,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let length = args.length;
    ensure!(
        (1..=MAX_LENGTH).contains(&length),
        "--length is {length}; the limits are 1 and {MAX_LENGTH}"
    );
    args.source.config.given.wide = true;
    let source = args.source.open(DefaultDb::IfPresent)?;
    Wish::check_distinct(&args.results)?;
    args.results.sort_by(|a, b| a.name.cmp(&b.name));
    let question = Question::new(&source, length as usize, &args.results)?;
    say(question.assumption());

    let known = match negative_result(&source, length, &args.results) {
        None => stored::decide(&source, length, &args.results)?,
        refusal => refusal,
    };
    let finding = known.map_or_else(|| search(&question, &args.effort), Ok)?;
    let mut out = super::stdout();
    finding.write(&mut out, &source, args.json)?;
    out.flush()?;
    Ok(matches!(finding, Finding::Reached { .. }).into())
}

/// The answer if a target is negative, and its result never is.
fn negative_result(source: &Source, length: i64, results: &[Wish]) -> Option<Finding> {
    results.iter().filter(|wish| *wish.range.end() < 0).find_map(|wish| {
        let named = source.config.named(&wish.name).ok()?;
        let values = source.given().values().filter(|_| named.definition.reads_values());
        let formula = never_negative(&named.under(&Given::new(values, Vec::new()).ok()?).ok()?)?;
        let names = [wish.name.as_str()];
        let shown = Shown { id: Some("non_negative".into()), ..Shown::of(&formula, &names) };
        Some(Finding::violated(shown, &names, length))
    })
}

/// The formula `R1 >= 0`, if the checker confirms it of `constraint`.
fn never_negative(constraint: &Constraint) -> Option<Formula> {
    let result = Vector::unit(1);
    let formula = Formula::implication(&[], Atom::at_least(result, 0));
    let (origin, proof, facet) = (Origin::Linear, vec![Step::Slack(result)], Facet::NotApplicable);
    let invariants = vec![Invariant { formula: formula.clone(), origin, proof, facet }];
    let description = Description { invariants, ..Description::default() };
    Checker::default().confirm(&[constraint], &[], &description).ok().map(|()| formula)
}

fn search(question: &Question, effort: &Effort) -> Result<Finding> {
    let conflict = match question.ask(effort)? {
        Outcome::Found(mut found) => {
            let (word, series) = (found.words.swap_remove(0), found.series.pop());
            return Ok(Finding::Reached {
                alphabet: Alphabet::from(&found.signature),
                word,
                series,
            });
        }
        Outcome::Impossible(conflict) => conflict,
        Outcome::Undecided => bail!("the answer is unknown, {UNDECIDED}"),
    };
    let (names, shown) = (question.names(&conflict), question.shown(&conflict));
    Ok(match shown {
        Some(shown) if shown.id.is_some() => {
            Finding::violated(shown, &names, question.length as i64)
        }
        _ => {
            let (formula, proved) = (shown.map(|shown| shown.formula), conflict.proved);
            let json = json!({"violates": null, "formula": formula, "constraints": names, "proved": proved});
            Finding::Forbidden { text: question.describe(&conflict), json }
        }
    })
}

impl Finding {
    /// That an invariant of the `constraints`, as the export has it, forbids the results.
    fn violated(Shown { id, formula, text }: Shown, constraints: &[&str], length: i64) -> Self {
        let id = id.unwrap_or_default();
        Self::Forbidden {
            text: format!(
                "No series of length {length} has these results. It would violate {id}:\n  {text}\n"
            ),
            json: json!({"violates": id, "formula": formula, "constraints": constraints}),
        }
    }

    fn write(&self, out: &mut impl Write, source: &Source, as_json: bool) -> Result<()> {
        let (alphabet, word, series) = match self {
            Self::Forbidden { json, .. } if as_json => return Ok(writeln!(out, "{json}")?),
            Self::Forbidden { text, .. } => return Ok(write!(out, "{text}")?),
            Self::Reached { alphabet, word, series } => (alphabet, word, series.as_deref()),
        };
        // An automaton's own letters stand for a series only if each is one value.
        let has_own_letters = !alphabet.is_comparisons() && source.given().assumes_nothing();
        let series = series.filter(|_| !has_own_letters || alphabet.extra_values() == 0);
        match series {
            _ if as_json => {
                let name = |&letter: &Letter| alphabet.names()[usize::from(letter)].as_str();
                let signature = has_own_letters.then(|| word.iter().map(name).collect());
                serde_json::to_writer(&mut *out, &Witness { series, signature })?;
            }
            Some(series) => {
                write!(out, "{}", series[0])?;
                series[1..].iter().try_for_each(|value| write!(out, " {value}"))?;
            }
            None => write!(out, "{}", alphabet.spell(word))?,
        }
        Ok(writeln!(out)?)
    }
}
