//! `tsinv automaton`: one of a constraint's automata, for Graphviz.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use tsinv_synthesis::{gap_automaton, loss_automaton, register_automaton, seed_transducer};

use super::{Answer, ConfigArg};
use crate::drawing::dot::Graph;

/// Write one of a constraint's automata as Graphviz DOT; needs no database
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  tsinv automaton nb_peak --kind gap --gap 1 | dot -Tsvg > gap.svg")]
pub struct Args {
    /// The constraint
    name: String,
    /// Which automaton
    #[arg(long, value_enum, default_value_t = Kind::Register)]
    kind: Kind,
    /// For --kind gap: how far the result is below its maximum [default: 0]
    #[arg(long, value_name = "D")]
    gap: Option<u32>,
    #[command(flatten)]
    config: ConfigArg,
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
}

pub fn run(Args { name, kind, gap, config }: Args) -> Result<Answer> {
    ensure!(gap.is_none() || kind == Kind::Gap, "--gap goes with --kind gap");
    let (constraint, gap) = (config.load()?.constraint(&name)?, gap.unwrap_or(0));
    let (what, graph) = match kind {
        Kind::Seed => (
            "seed transducer".into(),
            seed_transducer(&constraint).map(|t| Graph::of_transducer(&t)),
        ),
        Kind::Register => (
            "register automaton".into(),
            register_automaton(&constraint).map(|a| Graph::of_registers(&a)),
        ),
        Kind::Loss => {
            ("loss automaton".into(), loss_automaton(&constraint).map(|loss| Graph::of_loss(&loss)))
        }
        Kind::Gap => {
            let dfa = gap_automaton(&constraint, gap);
            (
                format!("{gap}-gap automaton"),
                dfa.map(|dfa| Graph::of_dfa(&dfa, constraint.signature())),
            )
        }
    };
    let mut graph = graph.with_context(|| format!("cannot draw the {what} of `{name}`"))?;
    graph.caption.insert(0, format!("{what} of {name}"));
    let mut out = super::stdout();
    write!(out, "{graph}")?;
    out.flush()?;
    Ok(Answer::Yes)
}
