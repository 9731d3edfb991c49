//! Proposing polynomials, from how the bounds on one result tilt as an extreme grows.
//!
//! Fix the widest peak M, and let S be the total width of the peaks. The feasible points (n, S) then
//! lie under a line of slope 2/3 for M = 2, of 3/4 for M = 3, and of 4/5 for M = 4. The normals of
//! those lines are (-M, M + 1), which is linear in M. The greatest values of (M + 1)·S - M·n are -2,
//! -3 and -4, which is -M. So the polynomial to propose is (M + 1)·S - M·n + M.
//!
//! A bound may also follow one rule for even M and another for odd M, so every second M is tried too.

use std::collections::BTreeMap;

use tsinv_model::internal::statement::{Monomial, Polynomial};
use tsinv_model::internal::{Limit, Vector};

use super::options::Options;

/// For each length, the greatest value of a result, or of its opposite.
type Outline = BTreeMap<i64, i64>;

/// A function `slope·M + constant` of the extreme.
type Line = [i64; 2];

/// Polynomials that look bounded above on the `feasible` points. The result along the axis
/// `extreme` is the one that is fixed.
pub fn propose(feasible: &[Vector], extreme: usize, options: &Options) -> Vec<Polynomial> {
    let (other, mut proposed) = (3 - extreme, Vec::new());
    for sign in [1, -1] {
        let mut outlines: BTreeMap<i64, Outline> = BTreeMap::new();
        for point in feasible {
            let top =
                outlines.entry(point[extreme]).or_default().entry(point[0]).or_insert(i64::MIN);
            *top = (*top).max(sign * point[other]);
        }
        let small: Vec<i64> = outlines.keys().copied().take(options.fixed_values).collect();
        for values in small.iter().flat_map(|&m| [1, 2].map(|gap| [m, m + gap, m + 2 * gap])) {
            let [Some(a), Some(b), Some(c)] = values.map(|m| outlines.get(&m)) else { continue };
            let polynomial =
                fitted(values, [a, b, c], options).and_then(|(of_length, of_other, rest)| {
                    written(extreme, other, of_length, of_other.map(|x| x * sign), rest).ok()
                });
            proposed.extend(polynomial.map(Polynomial::rounded));
        }
    }
    proposed.sort_unstable();
    proposed.dedup();
    proposed
}

/// The coefficients of n, of the other result and of M, such that their sum has the same greatest
/// value on the three `outlines`, which are those of these `values` of M.
fn fitted(
    values: [i64; 3],
    outlines: [&Outline; 3],
    options: &Options,
) -> Option<(Line, Line, Line)> {
    let slopes = [slope(outlines[0])?, slope(outlines[1])?, slope(outlines[2])?];
    let at = |[slope, constant]: Line, m: i64| slope * m + constant;
    let small =
        -options.language.largest_coefficient - 1..=options.language.largest_coefficient + 1;
    let lines = || small.clone().flat_map(|a| small.clone().map(move |b| [a, b]));
    let fits = |&(of_length, of_other): &(Line, Line)| {
        let is_normal = |(&m, [run, rise]): (&i64, [i64; 2])| {
            at(of_other, m) > 0 && at(of_length, m) * run + at(of_other, m) * rise == 0
        };
        values.iter().zip(slopes).all(is_normal)
    };
    let normals = lines().flat_map(|a| lines().map(move |b| (a, b))).filter(fits);
    let size = |(a, b): &(Line, Line)| a.iter().chain(b).map(|x| x.abs()).sum::<i64>();
    let (of_length, of_other) = normals.min_by_key(size).filter(|(a, b)| a[0] != 0 || b[0] != 0)?;

    let greatest = |place: usize| {
        let (m, points) = (values[place], outlines[place].iter());
        points.map(|(n, top)| at(of_length, m) * n + at(of_other, m) * top).max().unwrap_or(0)
    };
    // The parabola through the three greatest values, times `scale`, which keeps it whole.
    let ([g0, g1, g2], gap) = ([0, 1, 2].map(greatest), values[1] - values[0]);
    let (scale, square) = (2 * gap * gap, g0 - 2 * g1 + g2);
    let linear = 2 * gap * (g1 - g0) - square * (values[0] + values[1]);
    Some((of_length.map(|x| x * scale), of_other.map(|x| x * scale), [-square, -linear]))
}

/// The run and the rise of the longest edge of the hull above `outline`.
fn slope(outline: &Outline) -> Option<[i64; 2]> {
    let mut corners: Vec<[i64; 2]> = Vec::new();
    for (&n, &top) in outline {
        while let [.., a, b] = corners[..]
            && (b[0] - a[0]) * (top - a[1]) >= (b[1] - a[1]) * (n - a[0])
        {
            corners.pop();
        }
        corners.push([n, top]);
    }
    corners.windows(2).map(|edge| [edge[1][0] - edge[0][0], edge[1][1] - edge[0][1]]).max()
}

/// The sum of n, the `other` result and the `extreme`, each times its line in the extreme.
fn written(
    extreme: usize,
    other: usize,
    of_length: Line,
    of_other: Line,
    of_extreme: Line,
) -> Result<Polynomial, Limit> {
    let mut terms = Vec::new();
    for (axis, [slope, constant]) in [(0, of_length), (other, of_other), (extreme, of_extreme)] {
        terms.extend([(Monomial::of([axis, extreme])?, slope), (Monomial::of([axis])?, constant)]);
    }
    Polynomial::new(terms, 0)
}
