//! Finding the formulas in a text: one a line, or whatever `show` or `export` printed.

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::latex;
use crate::names::is_identifier;

/// Says whether a line of some output of ours has a formula.
type HasFormula = fn(&str) -> bool;

/// For `show`, Prolog and LaTeX: a line by which the output is known, and its lines with a formula.
const OUTPUTS: [(&str, HasFormula); 3] = [
    ("n is the number of values.", is_shown_formula),
    ("`tsinv export --format prolog`.", |line| line.starts_with(PROLOG_FACT)),
    ("`tsinv export --format latex`.", |line| line.starts_with(LATEX_ITEM)),
];
const PROLOG_FACT: &str = "invariant(";
const LATEX_ITEM: &str = r"\item ";
/// How the lines start that `show` indents as it does its formulas.
const NO_FORMULAS: [&str; 3] = [" ", "maximum up(n)", "no invariant"];
/// How the notes start that it prints after a formula.
const NOTES: [&str; 3] = ["  facet", "  not a facet", "  in place of"];

/// A formula as the user gave it.
#[derive(Clone, Debug)]
pub struct Line {
    /// The number of its line, from 1.
    pub number: usize,
    pub text: String,
    /// The constraints that `R1`, `R2`, ... stand for in it.
    pub results: Vec<String>,
}

/// What is needed of a record of an export.
#[derive(Deserialize)]
struct Record {
    formula: String,
    #[serde(default)]
    constraints: Vec<String>,
}

/// The number of a result that is called `R1`, `R2`, ...
pub fn number_of(word: &str) -> Option<usize> {
    word.strip_prefix('R').filter(|digits| !digits.starts_with(['0', '+']))?.parse().ok()
}

/// The formulas of `text`. A line such as `R1 = nb_peak` is none, and changes the `results`.
pub fn formulas(text: &str, results: &mut Vec<String>) -> Result<Vec<Line>> {
    let is_in_text = |sign: &str| text.lines().any(|line| line.ends_with(sign));
    let output = OUTPUTS.iter().find(|(sign, _)| is_in_text(sign));
    let mut formulas = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let is_prose = output.is_some_and(|(_, has_formula)| !has_formula(line));
        if !names_a_result(without_notes(line), results) && !is_prose {
            let Record { formula, constraints } = record(line.trim(), results)
                .with_context(|| format!("line {number} is no record of an export"))?;
            let line = Line { number, text: formula, results: constraints };
            formulas.extend(Some(line).filter(|line| !line.text.is_empty()));
        }
    }
    Ok(formulas)
}

/// The formula of one `line`, with its own constraints or else with `results`.
fn record(line: &str, results: &[String]) -> Result<Record> {
    if line.starts_with('{') {
        return Ok(serde_json::from_str(line)?);
    } else if line.starts_with(PROLOG_FACT) {
        return prolog_fact(line).context("expected the six arguments of `invariant`");
    }
    let formula = match without_notes(line) {
        latex if latex.trim_start_matches(LATEX_ITEM).starts_with('$') => {
            latex::plain(latex.split('$').nth(1).unwrap_or_default())
        }
        latex if latex.contains(r"\mathit") => latex::plain(latex),
        plain => plain.into(),
    };
    Ok(Record { formula, constraints: results.to_vec() })
}

/// Reads `invariant(Id, [Names], Kind, [Variables], [Guards], Conclusion).`
fn prolog_fact(fact: &str) -> Option<Record> {
    let parts = Vec::from_iter(fact.strip_suffix(").")?.split(['[', ']']));
    let [_, names, _, _, _, guards, conclusion] = parts[..] else { return None };
    let conclusion = conclusion.strip_prefix(", ")?;
    let formula = match guards {
        "" => conclusion.into(),
        _ => format!("{} -> {conclusion}", guards.replace(", ", " /\\ ")),
    };
    let constraints = names.split(", ").map(|name| name.trim_matches('\'').into()).collect();
    Some(Record { formula: formula.replace('N', "n"), constraints })
}

/// `line` without its comment, and without a note of `show`.
fn without_notes(line: &str) -> &str {
    let line = line.split_once('#').map_or(line, |(formula, _)| formula);
    let if_accepted = line.rfind(", if ").filter(|_| line.ends_with(" the series"));
    let end = NOTES.iter().filter_map(|start| line.find(start)).chain(if_accepted).min();
    line[..end.unwrap_or(line.len())].trim()
}

fn is_shown_formula(line: &str) -> bool {
    let is_formula = |rest: &str| !NO_FORMULAS.iter().any(|start| rest.starts_with(start));
    line.strip_prefix("  ").is_some_and(is_formula)
}

/// Whether `line` is like `R2 = nb_valley`, perhaps with a description after a gap. If so, that
/// becomes the last of the `results`.
fn names_a_result(line: &str, results: &mut Vec<String>) -> bool {
    let Some((symbol, rest)) = line.split_once(" = ") else { return false };
    let name = rest.split_once("   ").map_or(rest, |(name, _)| name);
    let is_name = is_identifier(name) && name != "n" && number_of(name).is_none();
    let Some(number) = number_of(symbol).filter(|&it| is_name && it <= results.len() + 1) else {
        return false;
    };
    results.truncate(number - 1);
    results.push(name.into());
    true
}
