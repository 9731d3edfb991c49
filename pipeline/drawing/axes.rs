//! Two axes of whole numbers, each of which has a cell of its own.

use super::canvas::{Anchor, CHARACTER_WIDTH, Canvas, FONT_SIZE, INK, Paint, Place};

const LINE: Paint = Paint::line(INK, 0.5);
const TICK: f64 = 2.5;
/// The room for a line of text.
pub const LINE_HEIGHT: f64 = 1.5 * FONT_SIZE;

pub struct Axes {
    /// The least and the greatest number, across and upwards.
    ranges: [[i64; 2]; 2],
    /// The top left and the bottom right corner of the cells.
    inside: [Place; 2],
}

impl Axes {
    /// Axes over these `ranges`, across and upwards. With their numbers and titles they fill `frame`,
    /// from its top left to its bottom right corner.
    pub fn new(ranges: [[i64; 2]; 2], [[left, top], [right, bottom]]: [Place; 2]) -> Self {
        let left = left + LINE_HEIGHT + widest_label(ranges[1]) + 3.0 * TICK;
        let (right, bottom) = (right - widest_label(ranges[0]) / 2.0, bottom - 2.5 * LINE_HEIGHT);
        Self { ranges, inside: [[left, top + FONT_SIZE / 2.0], [right, bottom]] }
    }

    /// The width and the height of a cell.
    pub fn cell(&self) -> [f64; 2] {
        [0, 1]
            .map(|axis| self.room(axis) / (self.ranges[axis][1] - self.ranges[axis][0] + 1) as f64)
    }

    fn room(&self, axis: usize) -> f64 {
        self.inside[1][axis] - self.inside[0][axis]
    }

    /// The middle of the cell of `point`.
    pub fn place(&self, point: [i64; 2]) -> Place {
        let offset =
            |axis: usize| ((point[axis] - self.ranges[axis][0]) as f64 + 0.5) * self.cell()[axis];
        [self.inside[0][0] + offset(0), self.inside[1][1] - offset(1)]
    }

    /// Draws the axes with their numbers, and `titles` across and upwards.
    pub fn draw(&self, canvas: &mut impl Canvas, titles: [&str; 2]) {
        let ([[left, top], [right, bottom]], [across, up]) = (self.inside, self.ranges);
        canvas.line(&[[left, top], [left, bottom], [right, bottom]], LINE);
        for value in ticks(across, self.room(0) / (widest_label(across) + FONT_SIZE)) {
            let [x, _] = self.place([value, up[0]]);
            canvas.line(&[[x, bottom], [x, bottom + TICK]], LINE);
            canvas.text([x, bottom + TICK + LINE_HEIGHT / 2.0], Anchor::Middle, &label(value));
        }
        for value in ticks(up, self.room(1) / LINE_HEIGHT) {
            let [_, y] = self.place([across[0], value]);
            canvas.line(&[[left - TICK, y], [left, y]], LINE);
            canvas.text([left - 2.0 * TICK, y], Anchor::End, &label(value));
        }
        let beside = left - widest_label(up) - 3.0 * TICK - LINE_HEIGHT / 2.0;
        canvas.text([(left + right) / 2.0, bottom + 1.8 * LINE_HEIGHT], Anchor::Middle, titles[0]);
        canvas.text([beside, (top + bottom) / 2.0], Anchor::Upwards, titles[1]);
    }
}

fn label(value: i64) -> String {
    value.to_string().replace('-', "−")
}

/// The most characters in a number of `range`.
pub fn most_digits(range: [i64; 2]) -> usize {
    let [low, high] = range.map(|end| end.to_string().len());
    low.max(high)
}

fn widest_label(range: [i64; 2]) -> f64 {
    most_digits(range) as f64 * CHARACTER_WIDTH
}

/// Round numbers from `low` to `high`, at most `most` of them.
fn ticks([low, high]: [i64; 2], most: f64) -> impl Iterator<Item = i64> {
    let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    let step = steps.find(|step| (((high - low) / step + 1) as f64) <= most).unwrap_or(i64::MAX);
    (low + (-low).rem_euclid(step)..=high).step_by(step as usize)
}
