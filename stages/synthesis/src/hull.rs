//! The stage `hull`: the convex hull of one length's feasible points, by Graham's scan in integers, and the
//! holes inside it. A hull may be empty, a point or a segment.

use crate::enumerate::Enumeration;

/// The results of one series under two constraints.
pub type Point = [i64; 2];

/// One length's feasible points, with their hull and its holes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hull {
    /// The feasible points, in increasing order.
    pub feasible: Vec<Point>,
    /// The corners, anticlockwise from the lowest, and of those the leftmost.
    pub corners: Vec<Point>,
    /// The infeasible integer points of the hull, in increasing order.
    pub holes: Vec<Point>,
}

/// Positive if the way from `a` through `b` to `c` turns left.
fn turn(a: Point, b: Point, c: Point) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

impl Hull {
    /// The hull of `feasible`, which is in increasing order.
    pub fn new(feasible: Vec<Point>) -> Self {
        let columns = feasible.chunk_by(|a, b| a[0] == b[0]);
        let ends = columns.flat_map(|column| [column[0], column[column.len() - 1]]);
        let corners = graham_scan(ends.collect());
        let (mut holes, mut rest) = (Vec::new(), feasible.iter().peekable());
        if let (Some(first), Some(last)) = (feasible.first(), feasible.last()) {
            for x in first[0]..=last[0] {
                for y in column(&corners, x) {
                    if rest.next_if_eq(&&[x, y]).is_none() {
                        holes.push([x, y]);
                    }
                }
            }
        }
        Self { feasible, corners, holes }
    }
}

fn graham_scan(mut points: Vec<Point>) -> Vec<Point> {
    points.dedup();
    let Some(&pivot) = points.iter().min_by_key(|point| (point[1], point[0])) else {
        return points;
    };
    let distance = |point: &Point| (point[0] - pivot[0]).abs() + point[1] - pivot[1];
    points.retain(|&point| point != pivot);
    points.sort_unstable_by(|a, b| 0.cmp(&turn(pivot, *a, *b)).then(distance(a).cmp(&distance(b))));
    let mut corners = vec![pivot];
    for point in points {
        while let [.., a, b] = corners[..]
            && turn(a, b, point) <= 0
        {
            corners.pop();
        }
        corners.push(point);
    }
    corners
}

/// The second coordinates of the hull's integer points at `x`, which lies within its width.
fn column(corners: &[Point], x: i64) -> std::ops::RangeInclusive<i64> {
    let (mut low, mut high) =
        (corners[0][1], corners.iter().map(|corner| corner[1]).max().unwrap_or(0));
    for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (run, rise) = (b[0] - a[0], (b[1] - a[1]) * (x - a[0]));
        match run {
            1.. => low = low.max(a[1] - (-rise).div_euclid(run)),
            0 => {}
            _ => high = high.min(a[1] + (-rise).div_euclid(-run)),
        }
    }
    low..=high
}

impl Enumeration {
    /// The hull of the first two results at one of its lengths, for one or two constraints.
    pub fn hull(&self, length: usize) -> Hull {
        Hull::new(self.points(length).map(|point| [point[1], point[2]]).collect())
    }
}
