//! `tsinv show`: all that a database knows of some constraints together, for people.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use tsinv_model::{Definition, Description, Feature, Notation};

use super::{Answer, DbArg};
use crate::names::{self, Named, count};
use crate::wording;

/// A proof stands beside its formula while the line is no wider than this.
const COLUMNS: usize = 100;

/// Print all that is known of some constraints together, with proofs, facets and maxima
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv show nb_peak nb_valley")]
pub struct Args {
    /// The constraints, in any order
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
    #[command(flatten)]
    db: DbArg,
}

pub fn run(args: Args) -> Result<Answer> {
    let database = args.db.open()?;
    let known = database.definitions();
    let find = |name: &String| Ok(&known[names::find(name, known)?]);
    let mut constraints: Vec<&Named> = args.names.iter().map(find).collect::<Result<_>>()?;
    constraints.sort_by_key(|constraint| &constraint.name);
    for pair in constraints.windows(2) {
        ensure!(pair[0].name != pair[1].name, "`{}` is named twice", pair[0].name);
    }
    // All is read before anything is printed, so a damaged shard leaves no partial answer.
    let mut sections = Vec::new();
    for places in jobs_among(&constraints, database.arity()) {
        let names: Vec<&Named> = places.iter().map(|&place| constraints[place]).collect();
        sections.push((places, database.description(&names)?));
    }

    let mut out = super::stdout();
    let width = constraints.iter().map(|constraint| constraint.name.len()).max().unwrap_or(0);
    for (place, Named { name, definition }) in constraints.iter().enumerate() {
        writeln!(out, "{} = {name:width$}  {}", result(place), meaning(definition))?;
    }
    if constraints.iter().any(|other| other.signature() != constraints[0].signature()) {
        writeln!(out, "Constraints that read different signatures are not described together.")?;
    }
    if constraints.len() > database.arity() {
        let most = count(database.arity() as u64, "constraint");
        writeln!(out, "This database describes at most {most} together.")?;
    }
    for (places, description) in &sections {
        write_section(&mut out, places, description)?;
    }
    out.flush()?;
    Ok(Answer::Yes)
}

/// The places of each set of up to `arity` constraints with one signature, largest sets first.
fn jobs_among(constraints: &[&Named], arity: usize) -> Vec<Vec<usize>> {
    let signatures: Vec<_> = constraints.iter().map(|constraint| constraint.signature()).collect();
    let mut jobs: Vec<Vec<usize>> = vec![Vec::new()];
    for (place, signature) in signatures.iter().enumerate() {
        let open = |job: &&Vec<usize>| {
            job.len() < arity && job.iter().all(|&other| signatures[other] == *signature)
        };
        let longer: Vec<_> =
            jobs.iter().filter(open).map(|job| [job, &[place][..]].concat()).collect();
        jobs.extend(longer);
    }
    jobs.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    jobs.pop();
    jobs
}

fn result(place: usize) -> String {
    format!("R{}", place + 1)
}

fn meaning(definition: &Definition) -> String {
    match definition {
        Definition::Pattern(feature, pattern) => {
            let regex: String = pattern.regex.split_whitespace().collect();
            match (feature, pattern.before, pattern.after) {
                (Feature::Count, ..) => format!("number of {regex}"),
                (Feature::Width, 0, 0) => format!("total width of {regex}"),
                (Feature::Width, before, after) => {
                    format!("total width of {regex}, before {before}, after {after}")
                }
            }
        }
        Definition::Automaton(automaton) => {
            format!("register automaton over {}", automaton.signature.alphabet.join(" "))
        }
    }
}

/// Writes what is stored for the constraints at `places`.
fn write_section(out: &mut impl Write, places: &[usize], found: &Description) -> io::Result<()> {
    let results: Vec<String> = places.iter().copied().map(result).collect();
    let notation = Notation::mathematical().with_names([&["n".into()], &results[..]].concat());
    let exactness = wording::exactness(found.exactness, places.len(), &notation);
    let company = if places.len() == 1 { "alone" } else { "together" };
    writeln!(out, "\n{} {company}: {exactness}", results.join(", "))?;
    if let Some(maximum) = &found.maximum {
        writeln!(out, "  maximum up(n) = {}", maximum.text())?;
    } else if found.invariants.is_empty() {
        writeln!(out, "  no invariant beyond those of its parts")?;
    }
    let lines = found.invariants.iter().map(|invariant| {
        (notation.formula(&invariant.formula), wording::proof(invariant, &notation))
    });
    let lines: Vec<(String, String)> = lines.collect();
    let length = |text: &str| text.chars().count();
    let fits = |line: &str| length(line) <= COLUMNS;
    let beside = |formula: &str, proof: &str, width| format!("  {formula:width$}   by {proof}");
    let short = lines.iter().filter(|(formula, proof)| fits(&beside(formula, proof, 0)));
    let width = short.map(|(formula, _)| length(formula)).max().unwrap_or(0);
    for (invariant, (formula, proof)) in found.invariants.iter().zip(&lines) {
        let line = beside(formula, proof, width);
        if fits(&line) {
            writeln!(out, "{line}")?;
        } else {
            writeln!(out, "  {formula}\n      by {proof}")?;
        }
        if let Some(facet) = wording::facet(&invariant.facet) {
            writeln!(out, "      {facet}")?;
        }
    }
    Ok(())
}
