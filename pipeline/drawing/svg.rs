//! A canvas that is written as an SVG file.

use std::fmt;

use super::canvas::{Anchor, Canvas, Colour, FONT_SIZE, INK, Paint, Place, WHITE, short};

/// The baseline of text lies this much of its size below its middle.
const BASELINE: f64 = 0.35;

pub struct Svg {
    size: [f64; 2],
    elements: Vec<String>,
}

impl Svg {
    /// A white page of this size, in points.
    pub fn new(width: f64, height: f64) -> Self {
        let mut page = Self { size: [width, height], elements: Vec::new() };
        page.rectangles(&[[[0.0, 0.0], [width, height]]], WHITE);
        page
    }

    fn add_outline(&mut self, tag: &str, places: &[Place], paint: Paint) {
        let pair = |&[x, y]: &Place| format!("{},{}", short(x), short(y));
        let points = places.iter().map(pair).collect::<Vec<_>>().join(" ");
        self.elements.push(format!(r#"<{tag} points="{points}" {}/>"#, attributes(paint)));
    }
}

fn hex(Colour([red, green, blue]): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn attributes(Paint { fill, line }: Paint) -> String {
    let fill = format!(r#"fill="{}""#, fill.map_or("none".into(), hex));
    match line {
        Some((colour, width)) => {
            format!(r#"{fill} stroke="{}" stroke-width="{}""#, hex(colour), short(width))
        }
        None => fill,
    }
}

fn escaped(text: &str) -> String {
    let printable = text.replace(char::is_control, " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Canvas for Svg {
    fn line(&mut self, places: &[Place], paint: Paint) {
        self.add_outline("polyline", places, paint);
    }

    fn polygon(&mut self, corners: &[Place], paint: Paint) {
        self.add_outline("polygon", corners, paint);
    }

    fn dots(&mut self, centres: &[Place], radius: f64, paint: Paint) {
        let (radius, paint) = (short(radius), attributes(paint));
        for [x, y] in centres.iter().map(|centre| centre.map(short)) {
            self.elements.push(format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" {paint}/>"#));
        }
    }

    /// They are one path, so that no seam shows between neighbours.
    fn rectangles(&mut self, rectangles: &[[Place; 2]], colour: Colour) {
        let outline = |corners: &[Place; 2]| {
            let [[left, top], [right, bottom]] = corners.map(|corner| corner.map(short));
            format!("M{left},{top}H{right}V{bottom}H{left}z")
        };
        let outlines: String = rectangles.iter().map(outline).collect();
        self.elements.push(format!(r#"<path d="{outlines}" fill="{}"/>"#, hex(colour)));
    }

    fn text(&mut self, place: Place, anchor: Anchor, text: &str) {
        let ([x, y], baseline) = (place.map(short), short(place[1] + BASELINE * FONT_SIZE));
        let setting = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.into(),
            Anchor::End => r#" text-anchor="end""#.into(),
            Anchor::Upwards => format!(r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#),
        };
        let text = escaped(text);
        self.elements.push(format!(r#"<text x="{x}" y="{baseline}"{setting}>{text}</text>"#));
    }
}

impl fmt::Display for Svg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([width, height], ink) = (self.size.map(short), hex(INK));
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" "#)?;
        write!(f, r#"height="{height}pt" viewBox="0 0 {width} {height}" fill="{ink}" "#)?;
        writeln!(
            f,
            r#"font-family="sans-serif" font-size="{FONT_SIZE}" stroke-linejoin="round">"#
        )?;
        self.elements.iter().try_for_each(|element| writeln!(f, "{element}"))?;
        writeln!(f, "</svg>")
    }
}
