//! From the text of a formula to its verdict. The search proposes, and nothing is called proved
//! until the checker has confirmed its certificate.

pub mod lines;
mod transcript;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use tsinv_checker::check_statement;
use tsinv_model::internal::statement::{Inference, Subject};
use tsinv_model::internal::{Constraint, Given, Letter, Statement};
use tsinv_synthesis::internal::decide::{Decision, decide, holds_from};

use crate::config::Config;
use crate::report::catch_panic;

/// The time for one formula, unless the user gives another.
pub const TIME_LIMIT: Duration = Duration::from_secs(20);
/// The most different results in one formula.
const MAX_NAMED: usize = 256;

/// Reads formulas under one configuration, and builds each of their constraints once.
pub struct Reader<'a> {
    config: &'a Config,
    built: BTreeMap<String, Arc<Constraint>>,
}

/// A formula that has been read. Many share their constraints, so a long file takes little memory.
pub struct Conjecture {
    statement: Statement,
    given: Given,
    constraints: Vec<Arc<Constraint>>,
}

/// What is known of a formula. A proof is its text, a line for each step, if that was asked for.
#[derive(Clone, Debug)]
pub enum Verdict {
    Proved(Vec<String>),
    Refuted {
        example: Example,
        /// A length from which the formula is proved, and the proof.
        holds_from: Option<(i64, Vec<String>)>,
    },
    Unknown {
        reason: String,
        /// No series of up to this many values breaks the formula.
        searched: usize,
    },
}

/// A series that breaks a formula.
#[derive(Clone, Debug)]
pub struct Example {
    /// Its values, or the names of its letters if they are no numbers.
    pub series: Result<Vec<i64>, Vec<String>>,
    /// `n` and each result of the formula, with its value.
    pub point: Vec<(String, i64)>,
}

impl<'a> Reader<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self { config, built: BTreeMap::new() }
    }

    /// Reads `text`, in which `R1`, `R2`, ... stand for the constraints called `results`.
    pub fn read(&mut self, text: &str, results: &[String]) -> Result<Conjecture> {
        let mut constraints: Vec<Arc<Constraint>> = Vec::new();
        let statement = Statement::parse(text, |word| {
            let constraint =
                self.constraint(word, results).map_err(|error| format!("{error:#}"))?;
            let known = constraints.iter().position(|known| known.name() == constraint.name());
            if known.is_none() && constraints.len() == MAX_NAMED {
                return Err(format!("the limit is {MAX_NAMED} different results"));
            }
            constraints.extend(known.is_none().then(|| constraint.clone()));
            Ok(known.map_or(constraints.len(), |place| place + 1))
        })?;
        // Letters that do not go together are a mistake of the input, and no verdict.
        let given = self.config.given.clone();
        let definitions = Vec::from_iter(constraints.iter().map(|it| it.function().definition()));
        given.allowed(&given.alphabet(&definitions)?)?;
        Ok(Conjecture { statement, given, constraints })
    }

    fn constraint(&mut self, word: &str, results: &[String]) -> Result<&Arc<Constraint>> {
        let name = match lines::number_of(word).map(|number| results.get(number - 1)) {
            Some(Some(name)) => name,
            Some(None) if self.config.named(word).is_err() => {
                return Err(anyhow!(
                    "it is not said what `{word}` is; write the constraint's name, or list the \
                     constraints with --results"
                ));
            }
            _ => word,
        };
        if !self.built.contains_key(name) {
            self.built.insert(name.into(), Arc::new(self.config.constraint(name)?));
        }
        Ok(&self.built[name])
    }
}

impl Conjecture {
    /// Decides it within `time`, and writes out its proof if that `is_wanted`.
    pub fn verdict(self, time: Duration, is_wanted: bool) -> Verdict {
        let deadline = Instant::now().checked_add(time);
        let verdict = catch_panic(|| self.decided(deadline, is_wanted));
        verdict.unwrap_or_else(|error| Verdict::Unknown { reason: error.to_string(), searched: 0 })
    }

    fn decided(&self, deadline: Option<Instant>, is_wanted: bool) -> Result<Verdict> {
        let constraints = self.constraints.iter().map(|it| Constraint::clone(it)).collect();
        let (statement, subject) = (&self.statement, &Subject::new(&self.given, constraints)?);
        Ok(match decide(subject, statement, deadline) {
            Decision::Proved(proof) => {
                Verdict::Proved(confirmed(subject, statement, &proof, is_wanted)?)
            }
            Decision::Refuted(word) => {
                let example = example(subject, statement, &word)?;
                let later = holds_from(subject, statement, example.point[0].1 as usize, deadline);
                let holds_from = later.and_then(|(first, proof)| {
                    Some((
                        first,
                        confirmed(subject, &statement.from_length(first), &proof, is_wanted)
                            .ok()?,
                    ))
                });
                Verdict::Refuted { example, holds_from }
            }
            Decision::Unknown { obstacle, searched } => {
                Verdict::Unknown { reason: obstacle.to_string(), searched }
            }
        })
    }
}

/// Has the checker confirm `certificate`, and gives its text if that `is_wanted`.
fn confirmed(
    subject: &Subject,
    statement: &Statement,
    certificate: &[Inference],
    is_wanted: bool,
) -> Result<Vec<String>> {
    let places = check_statement(subject, statement, certificate)
        .map_err(|(step, flaw)| anyhow!("the checker refuses step {step} of the proof: {flaw}"))?;
    if !is_wanted {
        return Ok(Vec::new());
    }
    Ok(transcript::lines(subject, statement, certificate, &places)?)
}

/// The series of `word`, if by the definitions it is allowed and breaks the statement.
fn example(subject: &Subject, statement: &Statement, word: &[Letter]) -> Result<Example> {
    let point = subject.point(word).filter(|it| statement.holds(it) == Ok(false));
    let point = point.ok_or_else(|| anyhow!("the definitions refuse the series found"))?;
    let names = ["n"].into_iter().chain(subject.named().iter().map(Constraint::name));
    let letter = |&letter: &Letter| subject.alphabet().names()[usize::from(letter)].clone();
    Ok(Example {
        series: subject.series(word).ok_or_else(|| word.iter().map(letter).collect()),
        point: names.map(String::from).zip(point).collect(),
    })
}
