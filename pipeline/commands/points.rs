//! `tsinv points`: the feasible points of a pair at one length, with their hull and its holes.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use tsinv_model::internal::{Given, Product};
use tsinv_synthesis::{Enumeration, Hull};

use super::Answer;
use super::source::{DefaultDb, SourceArgs};
use crate::drawing::plot;
use crate::names::count;
use crate::report::say;
use crate::{export, wording};

const MAX_LENGTH: i64 = 1_000;

/// Draw the results that two constraints can have together; needs no database
#[derive(clap::Args)]
#[command(after_help = "\
A hole is an integer point inside the convex hull of the feasible points that no series reaches.

Example:
  tsinv points nb_decreasing_terrace sum_width_increasing_terrace --length 12")]
pub struct Args {
    /// The constraint whose result is drawn across
    #[arg(value_name = "NAME")]
    first: String,
    /// The constraint whose result is drawn upwards
    #[arg(value_name = "NAME")]
    second: String,
    /// The number of values in the series, from 1 to 1,000
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    length: i64,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(Args { first, second, length, json, source }: Args) -> Result<Answer> {
    ensure!(
        (1..=MAX_LENGTH).contains(&length),
        "--length is {length}; the limits are 1 and {MAX_LENGTH}"
    );
    let source = source.open(DefaultDb::IfItAssumes)?;
    let (a, b) = (source.constraint(&first)?, source.constraint(&second)?);
    let product = Product::of(&[&a, &b])
        .with_context(|| format!("`{first}` and `{second}` read different signatures"))?;
    let hull = (product.automaton())
        .and_then(|automaton| Enumeration::new(&automaton, 2, length as usize, length as usize))
        .with_context(|| format!("cannot enumerate `{first}` with `{second}` for n = {length}"))?
        .hull(length as usize);

    let (mut out, assumption) = (super::stdout(), wording::assumption(source.given()));
    if json {
        write_json(&mut out, &hull, source.given())?;
        say(assumption);
    } else {
        write_plot(&mut out, &hull, [&first, &second], length)?;
        writeln!(out, "{assumption}")?;
    }
    out.flush()?;
    Ok(Answer::Yes)
}

/// It is written piece by piece, since a tree of JSON values is a hundred times the size.
fn write_json(out: &mut impl Write, hull: &Hull, given: &Given) -> Result<()> {
    write!(out, "{{\"feasible\":")?;
    serde_json::to_writer(&mut *out, &hull.feasible)?;
    write!(out, ",\"holes\":")?;
    serde_json::to_writer(&mut *out, &hull.holes)?;
    write!(out, ",\"hull\":{}", json!(hull.corners))?;
    if !given.assumes_nothing() {
        write!(out, ",\"given\":{}", export::json::given(given))?;
    }
    Ok(writeln!(out, "}}")?)
}

fn write_plot(out: &mut impl Write, hull: &Hull, names: [&str; 2], length: i64) -> Result<()> {
    if hull.feasible.is_empty() {
        let [first, second] = names;
        writeln!(out, "No series with n = {length} is accepted by both {first} and {second}.")?;
        return Ok(());
    }
    plot::draw(out, hull, names)?;
    let feasible = count(hull.feasible.len() as u64, "feasible point");
    writeln!(out, "n = {length}: {feasible}, {}", count(hull.holes.len() as u64, "hole"))?;
    let corners: Vec<String> = hull.corners.iter().map(|[x, y]| format!("({x}, {y})")).collect();
    Ok(writeln!(out, "hull: {}", corners.join(" "))?)
}
