//! What a figure is drawn on. A figure is laid out once, and each format is a [`Canvas`].

/// A place in typographic points, rightwards and downwards from the top left corner.
pub type Place = [f64; 2];

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

pub const INK: Colour = Colour([28, 36, 48]);
pub const WHITE: Colour = Colour([255, 255, 255]);
pub const BLUE: Colour = Colour([31, 95, 168]);
pub const PALE_BLUE: Colour = Colour([230, 239, 249]);
pub const ORANGE: Colour = Colour([194, 65, 12]);
pub const PALE_ORANGE: Colour = Colour([253, 186, 116]);

/// The height of text, and the width of one of its characters at most.
pub const FONT_SIZE: f64 = 8.0;
pub const CHARACTER_WIDTH: f64 = 5.0;

/// How a shape is filled and outlined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    pub fill: Option<Colour>,
    /// The colour and the width of the outline.
    pub line: Option<(Colour, f64)>,
}

impl Paint {
    pub const fn fill(colour: Colour) -> Self {
        Self { fill: Some(colour), line: None }
    }

    pub const fn line(colour: Colour, width: f64) -> Self {
        Self { fill: None, line: Some((colour, width)) }
    }
}

/// Where text lies from its place, which is always halfway up its letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and turned to run upwards.
    Upwards,
}

pub trait Canvas {
    /// An open line through `places`.
    fn line(&mut self, places: &[Place], paint: Paint);
    fn polygon(&mut self, corners: &[Place], paint: Paint);
    fn dots(&mut self, centres: &[Place], radius: f64, paint: Paint);
    /// Rectangles, each from its top left to its bottom right corner.
    fn rectangles(&mut self, rectangles: &[[Place; 2]], colour: Colour);
    /// Any text, which stays text.
    fn text(&mut self, place: Place, anchor: Anchor, text: &str);
}

/// `length` with no more digits than a printer can show.
pub(super) fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}
