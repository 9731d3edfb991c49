//! `tsinv points`: the feasible points of a pair at one length, with their hull and its holes.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use tsinv_model::internal::{Given, Product};
use tsinv_synthesis::internal::{Enumeration, Hull};

use super::Answer;
use super::source::{DefaultDb, SourceArgs};
use crate::drawing::figure::{Figure, Panel};
use crate::drawing::plot;
use crate::drawing::svg::Svg;
use crate::drawing::tikz::Tikz;
use crate::names::count;
use crate::report::say;
use crate::{export, wording};

const MAX_LENGTH: i64 = 1_000;
/// The most shapes in a TikZ picture. With many more, TeX runs out of memory.
const MAX_TIKZ_SHAPES: usize = 20_000;

/// Draw the results that two constraints can have together; needs no database
#[derive(clap::Args)]
#[command(after_help = "\
A hole is an integer point inside the convex hull of the feasible points that no series reaches.

Examples:
  tsinv points nb_decreasing_terrace sum_width_increasing_terrace --length 12
  tsinv points sum_width_peak sum_width_zigzag --length 12 --format tikz > figure.tex")]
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
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A plot of characters
    Text,
    /// One JSON value with the points, the holes and the corners of the hull
    Json,
    /// A figure as an SVG file
    Svg,
    /// A figure as a tikzpicture, for \input in LaTeX
    Tikz,
}

pub fn run(Args { first, second, length, format, json, source }: Args) -> Result<Answer> {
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
    let panels = [Panel { caption: census(&hull, length), hull }];
    let figure = Figure { names: [&first, &second], panels: &panels, note: &assumption };
    match if json { Format::Json } else { format } {
        Format::Text => write_plot(&mut out, &figure, length)?,
        Format::Svg => write!(out, "{}", svg(&figure))?,
        Format::Tikz => write!(out, "{}", tikz(&figure)?)?,
        Format::Json => {
            write_json(&mut out, &panels[0].hull, source.given())?;
            say(&assumption);
        }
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

fn census(hull: &Hull, length: i64) -> String {
    let feasible = count(hull.feasible.len() as u64, "feasible point");
    format!("n = {length}: {feasible}, {}", count(hull.holes.len() as u64, "hole"))
}

fn write_plot(out: &mut impl Write, figure: &Figure, length: i64) -> Result<()> {
    for Panel { caption, hull } in figure.panels {
        if hull.feasible.is_empty() {
            let [first, second] = figure.names;
            writeln!(out, "No series with n = {length} is accepted by both {first} and {second}.")?;
            continue;
        }
        plot::draw(out, hull, figure.names)?;
        let corners = Vec::from_iter(hull.corners.iter().map(|[x, y]| format!("({x}, {y})")));
        writeln!(out, "{caption}\nhull: {}", corners.join(" "))?;
    }
    Ok(writeln!(out, "{}", figure.note)?)
}

fn svg(figure: &Figure) -> Svg {
    let [width, height] = figure.size();
    let mut page = Svg::new(width, height);
    figure.draw(&mut page);
    page
}

fn tikz(figure: &Figure) -> Result<Tikz> {
    let mut picture = Tikz::default();
    figure.draw(&mut picture);
    let shapes = picture.shapes();
    ensure!(
        shapes <= MAX_TIKZ_SHAPES,
        "the figure has {shapes} shapes; the limit for TikZ is {MAX_TIKZ_SHAPES}, and --format svg \
         has none"
    );
    Ok(picture)
}
