//! `tsinv points`: the feasible points of a pair at one length, with their hull and its holes.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use tsinv_model::WeightedAutomaton;
use tsinv_synthesis::Enumeration;

use super::{Answer, ConfigArg};
use crate::drawing::plot;
use crate::names::count;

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
    config: ConfigArg,
}

pub fn run(Args { first, second, length, json, config }: Args) -> Result<Answer> {
    ensure!(
        (1..=MAX_LENGTH).contains(&length),
        "--length is {length}; the limits are 1 and {MAX_LENGTH}"
    );
    let config = config.load()?;
    let (a, b) = (config.constraint(&first)?, config.constraint(&second)?);
    ensure!(a.signature() == b.signature(), "`{first}` and `{second}` read different signatures");
    let hull = WeightedAutomaton::product(&[a.automaton(), b.automaton()])
        .and_then(|product| {
            Enumeration::new(&product.reduced()?, 2, length as usize, length as usize)
        })
        .with_context(|| format!("cannot enumerate `{first}` with `{second}` for n = {length}"))?
        .hull(length as usize);

    let mut out = super::stdout();
    if json {
        // Written piece by piece, since a tree of JSON values is a hundred times the size.
        write!(out, "{{\"feasible\":")?;
        serde_json::to_writer(&mut out, &hull.feasible)?;
        write!(out, ",\"holes\":")?;
        serde_json::to_writer(&mut out, &hull.holes)?;
        writeln!(out, ",\"hull\":{}}}", json!(hull.corners))?;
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
    out.flush()?;
    Ok(Answer::Yes)
}
