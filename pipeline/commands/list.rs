//! `tsinv list`: the constraints, each with its meaning and a tiny example.

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::Definition;
use tsinv_model::internal::{Constraint, Letter, Pattern};
use tsinv_solving::example;

use super::Answer;
use super::source::{DefaultDb, Source, SourceArgs};
use crate::{export, meaning, wording};

const NOTATION: &str = "\
A pattern is a regular expression. Each of <, = and > is one step to the next value: up, level or
down. So `< =* >` is a rise, any number of level steps, and a fall. A digit is a value itself.";

/// List the constraints, with what each computes; needs no database
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tsinv list '*peak'\n  tsinv list '*_on' --values 0..1")]
pub struct Args {
    /// Only these constraints; * stands for any text
    #[arg(value_name = "GLOB", default_value = "*")]
    globs: Vec<String>,
    /// Print one JSON list
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

struct Entry {
    constraint: Constraint,
    meaning: String,
    /// A short allowed word and its result, unless no word is allowed.
    example: Option<(Vec<Letter>, i64)>,
}

pub fn run(args: Args) -> Result<Answer> {
    let source = args.source.open(DefaultDb::IfItAssumes)?;
    let names = source.config.names(&args.globs)?;
    let entries: Vec<Entry> =
        names.iter().map(|name| Entry::new(&source, name)).collect::<Result<_>>()?;
    let mut out = super::stdout();
    if args.json {
        writeln!(out, "{}", entries.iter().map(Entry::json).collect::<Value>())?;
    } else {
        entries.iter().try_for_each(|entry| entry.write(&mut out))?;
        writeln!(out, "\n{NOTATION}\n{}", wording::assumption(source.given()))?;
    }
    out.flush()?;
    Ok(Answer::Yes)
}

impl Entry {
    fn new(source: &Source, name: &str) -> Result<Self> {
        let constraint = source.constraint(name)?;
        let meaning = source.config.meaning(source.config.named(name)?);
        let example = example::tiny(&constraint).and_then(|word| {
            let point = constraint.automaton().evaluate(&word)?;
            Some((word, point[1]))
        });
        Ok(Self { constraint, meaning, example })
    }

    fn pattern(&self) -> Option<&Pattern> {
        match self.constraint.definition() {
            Definition::Pattern(_, pattern) => Some(pattern),
            Definition::Automaton(_) => None,
        }
    }

    fn write(&self, out: &mut impl Write) -> Result<()> {
        let Self { constraint, meaning, example } = self;
        writeln!(out, "{}\n    {meaning}", constraint.name())?;
        let mut details = Vec::new();
        if let Some((word, result)) = example {
            let series = wording::series(constraint.given(), constraint.signature(), word);
            details.push(format!("example: {series} gives {result}"));
        }
        details.extend(self.pattern().map(|p| format!("pattern: {}", meaning::expression(p))));
        Ok(writeln!(out, "    {}", details.join("    "))?)
    }

    fn json(&self) -> Value {
        let (given, signature) = (self.constraint.given(), self.constraint.signature());
        let example = self.example.as_ref().map(|(word, result)| {
            let series = given.series(signature, word);
            json!({"series": series, "word": signature.spell(word), "result": result})
        });
        json!({
            "name": self.constraint.name(),
            "meaning": self.meaning,
            "example": example,
            "pattern": self.pattern(),
            "given": export::json::given(given),
        })
    }
}
