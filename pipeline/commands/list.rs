//! `tsinv list`: the constraints, each with its meaning and a tiny example.

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::internal::{Alphabet, Constraint, Function, Letter, Pattern};
use tsinv_solving::example;

use super::Answer;
use super::source::{DefaultDb, Source, SourceArgs};
use crate::names::Named;
use crate::{export, meaning, wording};

const NOTATION: &str = "\
A pattern is a regular expression. Each of <, = and > is one step to the next value: up, level or
down. So `< =* >` is a rise, any number of level steps, and a fall. A digit is a value itself.";

/// List the constraints, with what each computes; needs no database
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tsinv list '*peak' --features all\n  tsinv list '*_on' --values 0..1"
)]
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

const FEATURES: &str = "\
Features are taken of the values that a match keeps, which for a peak are those between its feet.
Where no result is given for no match, it depends on --values, and is null without them.";

struct Entry {
    name: String,
    function: Function,
    meaning: String,
    /// It is `None` if no series is allowed.
    example: Option<Example>,
}

/// A short allowed word, the lowest series that has it unless its letters are names, and its result.
struct Example {
    alphabet: Alphabet,
    word: Vec<Letter>,
    series: Option<Vec<i64>>,
    result: i64,
}

pub fn run(mut args: Args) -> Result<Answer> {
    args.source.config.given.wide = true;
    let source = args.source.open(DefaultDb::IfItAssumes)?;
    let names = source.config.names(&args.globs)?;
    let entries: Vec<Entry> =
        names.iter().map(|name| Entry::new(&source, name)).collect::<Result<_>>()?;
    let mut out = super::stdout();
    if args.json {
        writeln!(out, "{}", entries.iter().map(|entry| entry.json(&source)).collect::<Value>())?;
    } else {
        entries.iter().try_for_each(|entry| entry.write(&mut out))?;
        writeln!(out, "\n{NOTATION}")?;
        if entries
            .iter()
            .any(|entry| entry.function.measure().is_some_and(|m| m.feature.reads_values()))
        {
            writeln!(out, "{FEATURES}")?;
        }
        writeln!(out, "{}", wording::assumption(source.given()))?;
    }
    out.flush()?;
    Ok(Answer::Yes)
}

impl Entry {
    fn new(source: &Source, name: &str) -> Result<Self> {
        let (named, given) = (source.config.named(name)?, source.given());
        let function = named.function(given)?;
        let count =
            example::counted(&function).map(|definition| Named { name: name.into(), definition });
        // A wide range has no automata, so its example comes from the comparisons alone.
        let is_wide = given.range().is_some() && given.values().is_none();
        let guide = match (&count, is_wide) {
            (None, false) => source.constraint(name)?,
            (Some(count), false) => count.under(given)?,
            (_, true) => count.as_ref().unwrap_or(named).under(&given.on_comparisons())?,
        };
        let word = if count.is_some() {
            example::sample(&function, &guide)
        } else {
            example::tiny(&guide)
        };
        let example = word.and_then(|word| Example::new(word, &guide, &function, source));
        Ok(Self { name: name.into(), function, meaning: source.config.meaning(named), example })
    }

    fn pattern(&self) -> Option<&Pattern> {
        self.function.measure()?.pattern.as_ref()
    }

    fn write(&self, out: &mut impl Write) -> Result<()> {
        writeln!(out, "{}\n    {}", self.name, self.meaning)?;
        let mut details = Vec::new();
        if let Some(Example { alphabet, word, series, result }) = &self.example {
            let shown = series.as_deref().map_or_else(|| alphabet.spell(word), wording::values);
            details.push(format!("example: {shown} gives {result}"));
        }
        details.extend(self.pattern().map(|p| format!("pattern: {}", meaning::expression(p))));
        Ok(writeln!(out, "    {}", details.join("    "))?)
    }

    fn json(&self, source: &Source) -> Value {
        let example = self.example.as_ref().map(|Example { alphabet, word, series, result }| {
            json!({"series": series, "word": alphabet.spell(word), "result": result})
        });
        json!({
            "name": self.name,
            "meaning": self.meaning,
            "example": example,
            "pattern": self.pattern(),
            "given": export::json::given(source.given()),
        })
    }
}

impl Example {
    /// The example of `function` with this `word` of `guide`, if its series is allowed.
    fn new(
        word: Vec<Letter>,
        guide: &Constraint,
        function: &Function,
        source: &Source,
    ) -> Option<Self> {
        let alphabet = guide.alphabet().clone();
        let series = source.given().series_of(&alphabet, &word);
        let result = match &series {
            Some(series) if source.given().first_breach(series) != Ok(None) => return None,
            Some(series) => function.result_of(series)?,
            None => guide.automaton().evaluate(&word)?[1],
        };
        Some(Self { alphabet, word, series, result })
    }
}
