//! The feasible points, holes and hull of one length, drawn with characters.
//!
//! A plot too large for a screen is scaled down, so that one character stands for a block of points.

use std::io::{self, Write};

use tsinv_synthesis::internal::Hull;

use super::axes::most_digits;
use super::figure::{Figure, Panel};

const MOST_COLUMNS: i64 = 64;
const MOST_ROWS: i64 = 40;

const FEASIBLE: u8 = 1;
const HOLE: u8 = 2;
const CORNER: u8 = 4;

fn symbol(cell: u8) -> char {
    match cell {
        0 => '·',
        FEASIBLE => '■',
        HOLE => '○',
        CORNER.. => '◆',
        _ => '◐',
    }
}

/// Draws each panel of `figure` with its caption and the corners of its hull, and then the note.
pub fn draw(out: &mut impl Write, figure: &Figure) -> io::Result<()> {
    let ranges = figure.ranges();
    for (index, Panel { caption, hull }) in figure.panels.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        draw_hull(out, hull, ranges, figure.names)?;
        if index == 0 {
            write_legend(out, scale(ranges))?;
        }
        let corners = Vec::from_iter(hull.corners.iter().map(|[x, y]| format!("({x}, {y})")));
        writeln!(out, "{caption}\nhull: {}", corners.join(" "))?;
    }
    writeln!(out, "{}", figure.note)
}

/// How many values across and upwards one character stands for.
fn scale([[left, right], [bottom, top]]: [[i64; 2]; 2]) -> [i64; 2] {
    [(right - left) / MOST_COLUMNS + 1, (top - bottom) / MOST_ROWS + 1]
}

/// Draws `hull`, with the first of `ranges` and `names` across and the second upwards.
fn draw_hull(
    out: &mut impl Write,
    hull: &Hull,
    ranges: [[i64; 2]; 2],
    names: [&str; 2],
) -> io::Result<()> {
    let ([[left, right], [bottom, top]], [across, up]) = (ranges, scale(ranges));
    let columns = ((right - left) / across + 1) as usize;
    let mut cells = vec![vec![0; columns]; ((top - bottom) / up + 1) as usize];
    for (points, mark) in [(&hull.feasible, FEASIBLE), (&hull.holes, HOLE), (&hull.corners, CORNER)]
    {
        for [x, y] in points {
            cells[((y - bottom) / up) as usize][((x - left) / across) as usize] |= mark;
        }
    }

    let (margin, digits) = (most_digits([bottom, top]), most_digits([left, right]));
    let margin = margin.max(left.to_string().len().saturating_sub(2));
    let width = (72 / columns).clamp(1, 3);
    writeln!(out, "{}", names[1])?;
    for (row, cells) in cells.iter().enumerate().rev() {
        let marks: String = cells.iter().map(|&cell| format!("{:>width$}", symbol(cell))).collect();
        writeln!(out, "{:>margin$} │{marks}", bottom + row as i64 * up)?;
    }
    writeln!(out, "{:margin$} └{}", "", "─".repeat(columns * width))?;
    let every = [1, 2, 5, 10].into_iter().find(|every| every * width > digits).unwrap_or(20);
    // Each number ends under its column. The first may start in the margin.
    let label = |column: usize| {
        let room = if column == 0 { margin + 2 + width } else { every * width };
        format!("{:>room$}", left + column as i64 * across)
    };
    let labels: String = (0..columns).step_by(every).map(label).collect();
    writeln!(out, "{labels}  {}\n", names[0])
}

fn write_legend(out: &mut impl Write, [across, up]: [i64; 2]) -> io::Result<()> {
    write!(out, "■ feasible   ◆ feasible, and a corner of the hull   ○ hole   · outside")?;
    if across * up > 1 {
        write!(
            out,
            "\n◐ both feasible points and holes; a character stands for {across} × {up} points"
        )?;
    }
    writeln!(out)
}
