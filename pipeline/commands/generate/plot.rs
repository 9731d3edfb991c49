//! The picture of `--plot`: the band, the series, and the reference on top.

use super::reference::Reference;
use crate::drawing::axes::{Axes, LINE_HEIGHT};
use crate::drawing::canvas::{
    Anchor, BLUE, CHARACTER_WIDTH, Canvas, Colour, ORANGE, PALE_BLUE, Paint, Place,
};
use crate::drawing::svg::Svg;

const SIZE: [f64; 2] = [600.0, 320.0];
const MARGIN: f64 = 8.0;
/// The length of a line in the legend.
const SAMPLE: f64 = 16.0;
/// The most values that are drawn. The series after that are left out, and the legend says so.
const MOST_VALUES: usize = 1_000_000;

/// All series but the first are paler, so that one can be followed.
const FIRST: Paint = Paint::line(BLUE, 0.8);
const OTHERS: Paint = Paint::line(Colour([135, 170, 210]), 0.3);
const ORIGINAL: Paint = Paint::line(ORANGE, 1.2);

/// The picture of `series`, of which there is at least one. The band is cut off at the `limits` of
/// the values.
pub fn draw(series: &[Vec<i64>], reference: Option<&Reference>, limits: (i64, i64)) -> Svg {
    let length = series[0].len();
    let drawn = &series[..series.len().min(MOST_VALUES / length).max(1)];
    let band = reference.and_then(|reference| reference.band.as_deref()).unwrap_or_default();
    let (lows, highs): (Vec<i64>, Vec<i64>) =
        band.iter().map(|&(least, most)| (least.max(limits.0), most.min(limits.1))).unzip();
    let original = reference.map_or(&[][..], |reference| &reference.values);
    let all = || drawn.iter().flatten().chain(&lows).chain(&highs).chain(original).copied();
    let range = [all().min(), all().max()].map(Option::unwrap_or_default);

    let mut svg = Svg::new(SIZE[0], SIZE[1]);
    let frame = [[MARGIN, MARGIN + 1.5 * LINE_HEIGHT], [SIZE[0] - MARGIN, SIZE[1] - MARGIN]];
    let axes = Axes::new([[1, length as i64], range], frame);
    let places =
        |values: &[i64]| Vec::from_iter((1..).zip(values).map(|(x, &y)| axes.place([x, y])));
    if !band.is_empty() {
        let outline = places(&highs).into_iter().chain(places(&lows).into_iter().rev());
        svg.polygon(&Vec::from_iter(outline), Paint::fill(PALE_BLUE));
    }
    drawn[1..].iter().for_each(|values| svg.line(&places(values), OTHERS));
    svg.line(&places(&drawn[0]), FIRST);
    if length == 1 {
        svg.dots(&Vec::from_iter(drawn.iter().flat_map(|one| places(one))), 1.5, Paint::fill(BLUE));
    }
    let mut legend = vec![(FIRST, "series 1".to_string())];
    let of =
        if drawn.len() < series.len() { format!(" of {}", series.len()) } else { String::new() };
    match drawn.len() {
        1 => legend[0].1 += &of,
        2 => legend.push((OTHERS, format!("series 2{of}"))),
        last => legend.push((OTHERS, format!("series 2 to {last}{of}"))),
    }
    if let Some(reference) = reference {
        svg.line(&places(original), ORIGINAL);
        legend
            .extend(reference.within.map(|d| (Paint::line(PALE_BLUE, 8.0), format!("within {d}"))));
        legend.push((ORIGINAL, reference.file_name.clone()));
    }
    axes.draw(&mut svg, ["place", "value"]);
    draw_legend(
        &mut svg,
        [axes.place([1, range[1]])[0].min(SIZE[0] / 8.0), MARGIN + LINE_HEIGHT / 2.0],
        &legend,
    );
    svg
}

fn draw_legend(svg: &mut Svg, [mut x, y]: Place, entries: &[(Paint, String)]) {
    for (paint, text) in entries {
        svg.line(&[[x, y], [x + SAMPLE, y]], *paint);
        svg.text([x + SAMPLE + CHARACTER_WIDTH, y], Anchor::Start, text);
        x += 2.0 * SAMPLE + CHARACTER_WIDTH * text.chars().count() as f64;
    }
}
