//! The feasible points, holes and hull of one length, as a figure for print.
//!
//! A feasible point is a dot and a hole is a ring, so that they are told apart without colour. Where
//! points are too close for that, each fills its cell, dark or light.

use tsinv_synthesis::internal::Hull;

use super::axes::{Axes, LINE_HEIGHT};
use super::canvas::{
    Anchor, BLUE, CHARACTER_WIDTH, Canvas, Colour, ORANGE, PALE_BLUE, PALE_ORANGE, Paint, Place,
    WHITE,
};

/// The size of a panel, in points. It fits the text of a page of LNCS.
const PANEL: [f64; 2] = [330.0, 260.0];
/// The least distance between points that are dots, and the radius of the largest.
const LEAST_FOR_DOTS: f64 = 3.5;
const LARGEST_DOT: f64 = 3.0;
/// Tiles overlap by this much, so that no seam shows between them.
const OVERLAP: f64 = 0.05;
const HULL: Paint = Paint { fill: Some(PALE_BLUE), line: Some((BLUE, 0.6)) };

/// One plot of a figure.
pub struct Panel {
    /// What stands under it, such as the number of its holes.
    pub caption: String,
    pub hull: Hull,
}

/// Plots on the same axes, one under another.
pub struct Figure<'a> {
    /// The constraints across and upwards.
    pub names: [&'a str; 2],
    pub panels: &'a [Panel],
    /// What stands under all of it.
    pub note: &'a str,
}

#[derive(Clone, Copy)]
enum Kind {
    Feasible,
    Hole,
}

impl Figure<'_> {
    /// Its width and height.
    pub fn size(&self) -> [f64; 2] {
        let lines = (1 + self.note_lines().len()) as f64;
        [PANEL[0], self.panels.len() as f64 * (PANEL[1] + LINE_HEIGHT) + lines * LINE_HEIGHT]
    }

    /// The least and the greatest number on each axis.
    pub fn ranges(&self) -> [[i64; 2]; 2] {
        let corners = || self.panels.iter().flat_map(|panel| &panel.hull.corners);
        [0, 1].map(|axis| span(corners().map(|corner| corner[axis])))
    }

    pub fn draw(&self, canvas: &mut impl Canvas) {
        let ranges = self.ranges();
        let (mut top, mut has_dots) = (0.0, true);
        for Panel { caption, hull } in self.panels {
            let axes = Axes::new(ranges, [[0.0, top], [PANEL[0], top + PANEL[1]]]);
            has_dots = closest(&axes) >= LEAST_FOR_DOTS;
            axes.draw(canvas, self.names);
            draw_hull(canvas, &axes, hull, has_dots);
            top += PANEL[1] + LINE_HEIGHT;
            canvas.text([PANEL[0] / 2.0, top - LINE_HEIGHT / 2.0], Anchor::Middle, caption);
        }
        draw_legend(canvas, top + LINE_HEIGHT / 2.0, has_dots);
        for (index, line) in self.note_lines().iter().enumerate() {
            let middle = top + (index as f64 + 1.5) * LINE_HEIGHT;
            canvas.text([PANEL[0] / 2.0, middle], Anchor::Middle, line);
        }
    }

    /// The note, in lines that fit the figure as far as its words allow.
    fn note_lines(&self) -> Vec<String> {
        let most = (PANEL[0] / CHARACTER_WIDTH) as usize;
        let mut lines: Vec<String> = Vec::new();
        for word in self.note.split_whitespace() {
            match lines.last_mut() {
                Some(line) if line.len() + word.len() < most => line.extend([" ", word]),
                _ => lines.push(word.into()),
            }
        }
        lines
    }
}

/// The range of an axis for `values`. One of natural numbers starts at 0, unless that is far away.
fn span(values: impl Iterator<Item = i64> + Clone) -> [i64; 2] {
    let (low, high) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
    [if (0..=high - low + 1).contains(&low) { 0 } else { low }, high]
}

fn closest(axes: &Axes) -> f64 {
    axes.cell()[0].min(axes.cell()[1])
}

fn draw_hull(canvas: &mut impl Canvas, axes: &Axes, hull: &Hull, has_dots: bool) {
    let places = |points: &[[i64; 2]]| Vec::from_iter(points.iter().map(|&at| axes.place(at)));
    if !hull.corners.is_empty() {
        canvas.polygon(&places(&hull.corners), HULL);
    }
    for (kind, points) in [(Kind::Hole, &hull.holes), (Kind::Feasible, &hull.feasible)] {
        if has_dots {
            kind.draw_dots(canvas, &places(points), LARGEST_DOT.min(0.33 * closest(axes)));
        } else {
            canvas.rectangles(&tiles(axes, points), kind.tile_colour());
        }
    }
}

/// The cells of the sorted `points`, with each unbroken run in a column as one rectangle.
fn tiles(axes: &Axes, points: &[[i64; 2]]) -> Vec<[Place; 2]> {
    let [across, up] = axes.cell().map(|side| (side / 2.0).min(LARGEST_DOT) + OVERLAP);
    let tile = |run: &[[i64; 2]]| {
        let ([x, bottom], [_, top]) = (axes.place(run[0]), axes.place(run[run.len() - 1]));
        [[x - across, top - up], [x + across, bottom + up]]
    };
    let joins = axes.cell()[1] <= 2.0 * LARGEST_DOT;
    points.chunk_by(|a, b| joins && *b == [a[0], a[1] + 1]).map(tile).collect()
}

fn draw_legend(canvas: &mut impl Canvas, y: f64, has_dots: bool) {
    let r = LARGEST_DOT;
    let [feasible, hole, hull] = [-75.0, -10.0, 40.0].map(|offset| PANEL[0] / 2.0 + offset);
    for (kind, x) in [(Kind::Feasible, feasible), (Kind::Hole, hole)] {
        if has_dots {
            kind.draw_dots(canvas, &[[x, y]], r);
        } else {
            canvas.rectangles(&[[[x - r, y - r], [x + r, y + r]]], kind.tile_colour());
        }
    }
    canvas.polygon(&[[hull - r, y + r], [hull + r, y + r], [hull + r, y - r]], HULL);
    for (label, x) in [("feasible", feasible), ("hole", hole), ("hull", hull)] {
        canvas.text([x + 2.0 * r, y], Anchor::Start, label);
    }
}

impl Kind {
    fn draw_dots(self, canvas: &mut impl Canvas, centres: &[Place], radius: f64) {
        let ring = Paint { fill: Some(WHITE), line: Some((ORANGE, 0.3 * radius)) };
        match self {
            Self::Feasible => canvas.dots(centres, radius, Paint::fill(BLUE)),
            Self::Hole => canvas.dots(centres, 0.85 * radius, ring),
        }
    }

    fn tile_colour(self) -> Colour {
        match self {
            Self::Feasible => BLUE,
            Self::Hole => PALE_ORANGE,
        }
    }
}
