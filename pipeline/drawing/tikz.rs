//! A canvas that is written as a TikZ picture, for `\input` in a LaTeX document.

use std::fmt;

use super::canvas::{Anchor, Canvas, Colour, FONT_SIZE, Paint, Place, short};
use crate::latex;

/// TeX takes time by the square of a path's length, so a path has no more shapes than this.
const SHAPES_IN_PATH: usize = 25;

#[derive(Default)]
pub struct Tikz {
    commands: Vec<String>,
    shapes: usize,
}

impl Tikz {
    /// The number of shapes so far, all of which TeX has to hold in its memory.
    pub fn shapes(&self) -> usize {
        self.shapes
    }

    fn add(&mut self, shapes: &[String], paint: Paint) {
        let fill = paint.fill.map(|fill| format!("fill={}", rgb(fill)));
        let line = |(line, width)| format!("draw={}, line width={}pt", rgb(line), short(width));
        let options = Vec::from_iter(fill.into_iter().chain(paint.line.map(line))).join(", ");
        for path in shapes.chunks(SHAPES_IN_PATH) {
            self.commands.push(format!("\\path[{options}]\n    {};", path.join("\n    ")));
        }
        self.shapes += shapes.len();
    }
}

fn rgb(Colour([red, green, blue]): Colour) -> String {
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

fn at(&[x, y]: &Place) -> String {
    format!("({},{})", short(x), short(y))
}

fn through(places: &[Place]) -> String {
    places.iter().map(at).collect::<Vec<_>>().join(" -- ")
}

impl Canvas for Tikz {
    fn line(&mut self, places: &[Place], paint: Paint) {
        self.add(&[through(places)], paint);
    }

    fn polygon(&mut self, corners: &[Place], paint: Paint) {
        self.add(&[through(corners) + " -- cycle"], paint);
    }

    fn dots(&mut self, centres: &[Place], radius: f64, paint: Paint) {
        let dot = |centre| format!("{} circle[radius={}pt]", at(centre), short(radius));
        self.add(&Vec::from_iter(centres.iter().map(dot)), paint);
    }

    fn rectangles(&mut self, rectangles: &[[Place; 2]], colour: Colour) {
        let rectangle = |[from, to]: &[Place; 2]| format!("{} rectangle {}", at(from), at(to));
        self.add(&Vec::from_iter(rectangles.iter().map(rectangle)), Paint::fill(colour));
    }

    fn text(&mut self, place: Place, anchor: Anchor, text: &str) {
        let setting = match anchor {
            Anchor::Start => "anchor=mid west",
            Anchor::Middle => "anchor=mid",
            Anchor::End => "anchor=mid east",
            Anchor::Upwards => "anchor=mid, rotate=90",
        };
        self.commands.push(format!(
            r"\node[{setting}] at {} {{{}}};",
            at(&place),
            latex::text(text)
        ));
    }
}

impl fmt::Display for Tikz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r"% Needs \usepackage{{tikz}}.")?;
        writeln!(f, r"\begin{{tikzpicture}}[x=1pt, y=-1pt, line join=round, inner sep=0pt,")?;
        writeln!(f, r"    font=\fontsize{{{FONT_SIZE}}}{{{FONT_SIZE}}}\selectfont]")?;
        self.commands.iter().try_for_each(|command| writeln!(f, "  {command}"))?;
        writeln!(f, r"\end{{tikzpicture}}")
    }
}
