//! Finding the formulas in a text: one a line, a page that `show` printed, or an export in JSON Lines.

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::names::is_identifier;

/// The line by which a page of `show` is known. Its formulas are the lines indented by two spaces.
const ON_EVERY_PAGE: &str = "n is the number of values.";
/// How the other lines with that indentation start.
const NO_FORMULAS: [&str; 2] = ["maximum up(n)", "no invariant"];
/// How the notes start that `show` prints after a formula.
const NOTES: [&str; 4] = ["  facet", "  not a facet", "  in place of", ", if "];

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
    let is_page = text.lines().any(|line| line == ON_EVERY_PAGE);
    let mut formulas = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        if line.trim_start().starts_with('{') {
            let Record { formula, constraints } = serde_json::from_str(line)
                .with_context(|| format!("line {number} is no record of an export"))?;
            formulas.push(Line { number, text: formula, results: constraints });
            continue;
        }
        let bare = without_notes(line);
        let is_prose = is_page && !is_on_page(line);
        if !names_a_result(bare, results) && !is_prose && !bare.is_empty() {
            formulas.push(Line { number, text: bare.into(), results: results.clone() });
        }
    }
    Ok(formulas)
}

/// `line` without its comment, and without a note of `show`.
fn without_notes(line: &str) -> &str {
    let line = line.split_once('#').map_or(line, |(formula, _)| formula);
    // An argument of `min` or `max` may start with `, if` too.
    let notes = NOTES.iter().filter_map(|start| line.rfind(start));
    let end = notes.filter(|&place| !line[place..].contains("endif")).min();
    line[..end.unwrap_or(line.len())].trim()
}

fn is_on_page(line: &str) -> bool {
    let is_formula = |rest: &str| {
        !rest.starts_with(' ') && !NO_FORMULAS.iter().any(|start| rest.starts_with(start))
    };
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
