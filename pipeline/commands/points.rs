//! `tsinv points`: the feasible points of a pair or a triple at one length, with their hull and its holes.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::Value;
use tsinv_model::internal::{Constraint, Vector, common_to};
use tsinv_synthesis::internal::{Hull, MAX_HULL_POINTS, Solid, feasible_points, plane_hull};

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

/// Draw the results that two or three constraints can have together; needs no database
#[derive(clap::Args)]
#[command(after_help = "\
A hole is an integer point inside the convex hull of the feasible points that no series reaches.

Examples:
  tsinv points nb_decreasing_terrace sum_width_increasing_terrace --length 12
  tsinv points sum_width_peak max_width_peak nb_peak --length 9
  tsinv points sum_width_peak sum_width_zigzag --length 12 --format tikz > figure.tex")]
pub struct Args {
    /// The constraint whose result is drawn across
    #[arg(value_name = "NAME")]
    first: String,
    /// The constraint whose result is drawn upwards
    #[arg(value_name = "NAME")]
    second: String,
    /// A constraint for each of whose results there is a plot
    #[arg(value_name = "NAME")]
    third: Option<String>,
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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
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

pub fn run(Args { first, second, third, length, format, json, source }: Args) -> Result<Answer> {
    ensure!(
        (1..=MAX_LENGTH).contains(&length),
        "--length is {length}; the limits are 1 and {MAX_LENGTH}"
    );
    let source = source.open(DefaultDb::IfItAssumes)?;
    let names: Vec<&str> =
        [&first, &second].into_iter().chain(&third).map(String::as_str).collect();
    let constraints =
        names.iter().map(|name| source.constraint(name)).collect::<Result<Vec<_>>>()?;
    let points = enumerate(&Vec::from_iter(&constraints), length)?;
    let found = Found::new(&points, third.as_deref()).with_context(|| {
        format!(
            "the results lie too far apart to list the holes between them; the limit is a box of \
             {MAX_HULL_POINTS} points"
        )
    })?;

    let (mut out, assumption) = (super::stdout(), wording::assumption(source.given()));
    if json || format == Format::Json {
        let given = Some(source.given()).filter(|given| !given.assumes_nothing());
        found.write_json(&mut out, given.map(export::json::given))?;
        say(&assumption);
    } else {
        let panels = found.into_panels(length);
        let figure = Figure { names: [&first, &second], panels: &panels, note: &assumption };
        match format {
            Format::Svg => write!(out, "{}", svg(&figure))?,
            Format::Tikz => write!(out, "{}", tikz(&figure)?)?,
            _ if points.is_empty() => {
                let all = if third.is_some() { "all of" } else { "both" };
                let names = names.join(" and ");
                writeln!(out, "No series with n = {length} is accepted by {all} {names}.")?;
                writeln!(out, "{assumption}")?;
            }
            _ => plot::draw(&mut out, &figure)?,
        }
    }
    out.flush()?;
    Ok(Answer::Yes)
}

fn enumerate(constraints: &[&Constraint], length: i64) -> Result<Vec<Vector>> {
    let names = Vec::from_iter(constraints.iter().map(|c| format!("`{}`", c.name())));
    common_to(constraints)
        .with_context(|| format!("{} read different signatures", names.join(" and ")))?;
    feasible_points(constraints, length as usize)
        .with_context(|| format!("cannot enumerate {} for n = {length}", names.join(" with ")))
}

enum Found<'a> {
    Pair(Hull),
    /// With the name of the third constraint.
    Triple(Solid, &'a str),
}

/// What `--json` prints. It borrows the points, since a tree of JSON values is far larger.
#[derive(Serialize)]
struct Record<'a, P> {
    feasible: &'a [P],
    holes: &'a [P],
    hull: &'a [P],
    #[serde(skip_serializing_if = "Option::is_none")]
    given: Option<Value>,
}

impl<'a> Found<'a> {
    fn new(points: &[Vector], third: Option<&'a str>) -> Option<Self> {
        match third {
            None => plane_hull(points).map(Self::Pair),
            Some(name) => Solid::new(points).map(|solid| Self::Triple(solid, name)),
        }
    }

    fn write_json(&self, out: &mut impl Write, given: Option<Value>) -> Result<()> {
        match self {
            Self::Pair(Hull { feasible, corners: hull, holes }) => {
                serde_json::to_writer(&mut *out, &Record { feasible, holes, hull, given })?;
            }
            Self::Triple(Solid { feasible, corners: hull, holes }, _) => {
                serde_json::to_writer(&mut *out, &Record { feasible, holes, hull, given })?;
            }
        }
        Ok(writeln!(out)?)
    }

    fn into_panels(self, length: i64) -> Vec<Panel> {
        let panel = |place: String, hull: Hull| {
            let feasible = count(hull.feasible.len() as u64, "feasible point");
            let holes = count(hull.holes.len() as u64, "hole");
            Panel { caption: format!("n = {length}{place}: {feasible}, {holes}"), hull }
        };
        match self {
            Self::Pair(hull) => vec![panel(String::new(), hull)],
            Self::Triple(solid, name) => {
                let slices = solid.slices().into_iter();
                slices.map(|(value, hull)| panel(format!(", {name} = {value}"), hull)).collect()
            }
        }
    }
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
