//! `tsinv points`: the feasible points of a pair at one length, with their hull and its holes.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use tsinv_model::Product;
use tsinv_synthesis::Enumeration;

use super::Answer;
use super::source::{DefaultDb, SourceArgs};
use crate::drawing::plot;
use crate::names::count;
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

    let mut out = super::stdout();
    if json {
        // Written piece by piece, since a tree of JSON values is a hundred times the size.
        write!(out, "{{\"feasible\":")?;
        serde_json::to_writer(&mut out, &hull.feasible)?;
        write!(out, ",\"holes\":")?;
        serde_json::to_writer(&mut out, &hull.holes)?;
        let given = export::json::given(source.given());
        writeln!(out, ",\"hull\":{},\"given\":{given}}}", json!(hull.corners))?;
    } else if hull.feasible.is_empty() {
        writeln!(out, "No series with n = {length} is accepted by both {first} and {second}.")?;
    } else {
        plot::draw(&mut out, &hull, [&first, &second])?;
        let (feasible, holes) = (hull.feasible.len() as u64, hull.holes.len() as u64);
        let corners: Vec<String> =
            hull.corners.iter().map(|[x, y]| format!("({x}, {y})")).collect();
        writeln!(
            out,
            "n = {length}: {}, {}",
            count(feasible, "feasible point"),
            count(holes, "hole")
        )?;
        writeln!(out, "hull: {}", corners.join(" "))?;
    }
    if !json {
        writeln!(out, "{}", wording::assumption(source.given()))?;
    }
    out.flush()?;
    Ok(Answer::Yes)
}
