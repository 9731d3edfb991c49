//! `tsinv automaton`: one of a constraint's automata, or the intersection for a function, for
//! Graphviz.

mod intersection;

use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use tsinv_model::internal::Constraint;
use tsinv_synthesis::{
    NoAutomaton, gap_automaton, loss_automaton, register_automaton, seed_transducer,
};

use super::Answer;
use super::source::{DefaultDb, SourceArgs};
use crate::drawing::dot::Graph;

/// Write an automaton as Graphviz DOT; needs no database
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsinv automaton nb_peak --kind gap --gap 1 | dot -Tsvg > gap.svg
  tsinv automaton nb_on --values 0..1 --rule 'min_width_on >= 3' --kind exact
  tsinv automaton sum_width_decreasing_sequence sum_width_zigzag --function 'R1 = n -> R2 even'")]
pub struct Args {
    /// The constraint, or with --function up to four. R1, R2, ... follow the order of the alphabet
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// Which automaton [default: register, or exact for a pattern of values]
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    /// For --kind gap: how far the result is below its maximum [default: 0]
    #[arg(long, value_name = "D")]
    gap: Option<u32>,
    /// Draw the series that break this invariant, given by its id or as `show` or `export` prints
    /// it; or those that satisfy several atoms joined by /\ with no arrow
    #[arg(long, value_name = "FORMULA", visible_alias = "invariant", allow_hyphen_values = true)]
    function: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// The transducer that says what each letter is to the matches
    Seed,
    /// The register automaton that computes the result
    Register,
    /// The register automaton that computes how much shorter a series with that result can be
    Loss,
    /// The minimal automaton for the signatures whose result is D below the maximum
    Gap,
    /// The weighted automaton on which proofs are checked, with the values and the rules
    Exact,
    /// The minimal automata of the atoms of --function, run together
    Intersection,
}

pub fn run(Args { names, kind, gap, function, source }: Args) -> Result<Answer> {
    ensure!(gap.is_none() || kind == Some(Kind::Gap), "--gap goes with --kind gap");
    let graph = match (function, kind, &names[..]) {
        (Some(function), None | Some(Kind::Intersection), _) => {
            intersection::draw(names, &function, &source)?
        }
        (Some(_), ..) => bail!("--function goes with --kind intersection"),
        (None, Some(Kind::Intersection), _) => bail!("--kind intersection needs --function"),
        (None, _, [name]) => draw(&constraint(name, &source)?, kind, gap.unwrap_or(0))?,
        (None, ..) => bail!("several constraints are drawn together only with --function"),
    };
    let mut out = super::stdout();
    write!(out, "{graph}")?;
    out.flush()?;
    Ok(Answer::Yes)
}

/// The constraint `name`. No database is read unless --db names one.
fn constraint(name: &str, source: &SourceArgs) -> Result<Constraint> {
    match source.db {
        Some(_) => source.open(DefaultDb::Required)?.constraint(name),
        None => source.config.load()?.constraint(name),
    }
}

fn draw(constraint: &Constraint, kind: Option<Kind>, gap: u32) -> Result<Graph> {
    let reads_values = constraint.matcher().is_some_and(|(_, matcher)| matcher.reads_values());
    let kind = kind.unwrap_or(if reads_values { Kind::Exact } else { Kind::Register });
    let what = match kind {
        Kind::Seed => "seed transducer".into(),
        Kind::Register => "register automaton".into(),
        Kind::Loss => "loss automaton".into(),
        Kind::Gap => format!("{gap}-gap automaton"),
        Kind::Exact | Kind::Intersection => "exact automaton".into(),
    };
    let (name, given) = (constraint.name(), constraint.given());
    let hint = if reads_values && kind != Kind::Gap { " (try --kind exact)" } else { "" };
    let mut graph = graph(constraint, kind, gap)
        .with_context(|| format!("cannot draw the {what} of `{name}`{hint}"))?;
    graph.caption.insert(0, format!("{what} of {name}"));
    graph.caption.push(match kind {
        Kind::Seed | Kind::Register if !given.assumes_nothing() => {
            format!("holds for every series; it does not enforce {given}")
        }
        _ => format!("assumes {given}"),
    });
    Ok(graph)
}

fn graph(constraint: &Constraint, kind: Kind, gap: u32) -> Result<Graph, NoAutomaton> {
    let signature = constraint.signature();
    Ok(match kind {
        Kind::Seed => Graph::of_transducer(&seed_transducer(constraint)?),
        Kind::Register => Graph::of_registers(&register_automaton(constraint)?),
        Kind::Loss => Graph::of_loss(&loss_automaton(constraint)?),
        Kind::Gap => Graph::of_dfa(&gap_automaton(constraint, gap)?, signature),
        Kind::Exact | Kind::Intersection => Graph::of_weighted(constraint.automaton(), signature),
    })
}
