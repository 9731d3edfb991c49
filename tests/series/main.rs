//! The reader of series, on files as people save them and on mistakes.

mod cases;
mod limits;
mod small_files;
mod summaries;

use anyhow::Result;
use clap::Parser;
use tsinv::internal::series::{Decimal, Entry, Mark, Options, read_text};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    options: Options,
    #[arg(long, value_delimiter = '/')]
    names: Vec<String>,
}

/// The entries of `text`, with `_` for a gap and `|` for missing rows, and what is said of them after
/// the first line. The `options` are such as `column=load,reverse`.
fn read(text: &str, options: &str) -> Result<(String, String)> {
    let options = options.split_terminator(',').map(|option| format!("--{option}"));
    let Command { mut options, names } =
        Command::try_parse_from(["".into()].into_iter().chain(options))?;
    options.letters = names;
    let mut entries = Vec::new();
    let report = read_text(text.as_bytes(), &options, |entry, _| {
        entries.push(match entry {
            Entry::Value(value) => value.to_string(),
            Entry::Gap => "_".into(),
            Entry::Break => "|".into(),
        });
        Ok(())
    })?;
    Ok((entries.join(" "), report.to_string().lines().skip(1).collect::<Vec<_>>().join("\n")))
}

fn number(text: &str) -> Decimal {
    Decimal::parse(text, Mark::Point).unwrap()
}
