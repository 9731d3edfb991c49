//! Enumeration and hulls against a walk of all signatures, and against the paper's plots.

use std::collections::BTreeSet;

use tsinv_model::Vector;
use tsinv_synthesis::Hull;

use crate::naive::words;
use crate::support::{enumerate, named, pairs};

#[test]
fn dynamic_programming_finds_the_points_of_all_signatures() {
    for pair in pairs().step_by(7) {
        let table = enumerate(&pair, 9);
        for length in 1..=9 {
            let result = |word: &[u8], i: usize| pair[i].automaton().evaluate(word).unwrap()[1];
            let point =
                |word: Vec<u8>| Vector::new(&[length as i64, result(&word, 0), result(&word, 1)]);
            let walked: BTreeSet<Vector> = words(3, length - 1).map(point).collect();
            assert!(
                table.points(length).eq(walked),
                "{} {} {length}",
                pair[0].name(),
                pair[1].name()
            );
        }
    }
}

#[test]
fn the_catalogue_has_the_reference_numbers_of_points_and_holes() {
    let mut totals = [[0, 0]; 49];
    for pair in pairs() {
        let table = enumerate(&pair, 48);
        for length in (7..=12).chain([24, 48]) {
            let hull = table.hull(length);
            totals[length] =
                [totals[length][0] + hull.feasible.len(), totals[length][1] + hull.holes.len()];
        }
    }
    assert_eq!(
        [0, 1].map(|i| totals[7..=12].iter().map(|total| total[i]).sum::<usize>()),
        [168_078, 52_471]
    );
    assert_eq!(
        [totals[12], totals[24], totals[48]],
        [[43_921, 13_578], [181_609, 51_808], [740_561, 200_722]]
    );
}

#[test]
fn the_six_plots_of_the_paper_are_reproduced() {
    let plots: Vec<&str> =
        include_str!("../fixtures/paper_plots.txt").split("\n\n").skip(1).collect();
    assert_eq!(plots.len(), 6);
    for plot in plots {
        let lines: Vec<&str> = plot.lines().collect();
        let title: Vec<&str> = lines[0].split(' ').collect();
        let length = title[2].parse().unwrap();
        let hull = enumerate(&[named(title[0]), named(title[1])], length).hull(length);
        let marked = |mark: char| {
            let rows = (0..).zip(lines[2..].iter().rev());
            let points =
                rows.flat_map(|(y, row)| row.match_indices(mark).map(move |(x, _)| [x as i64, y]));
            Vec::from_iter(points.collect::<BTreeSet<_>>())
        };
        assert_eq!((hull.feasible, hull.holes), (marked('#'), marked('o')), "{}", lines[0]);
        let corners: String = hull.corners.iter().map(|[x, y]| format!(" {x},{y}")).collect();
        assert!(
            lines[1] == "hull" || lines[1] == format!("hull{corners}"),
            "{}: {corners}",
            lines[0]
        );
    }
}

#[test]
fn degenerate_hulls_have_their_ends_as_corners() {
    let parts = |points: &[[i64; 2]]| {
        let hull = Hull::new(points.to_vec());
        (hull.corners, hull.holes)
    };
    assert_eq!(parts(&[]), (vec![], vec![]));
    assert_eq!(parts(&[[2, 3]]), (vec![[2, 3]], vec![]));
    assert_eq!(parts(&[[1, 0], [1, 1], [1, 3]]), (vec![[1, 0], [1, 3]], vec![[1, 2]]));
    assert_eq!(parts(&[[0, 1], [2, 1]]), (vec![[0, 1], [2, 1]], vec![[1, 1]]));
    assert_eq!(parts(&[[0, 3], [2, 2], [6, 0]]), (vec![[6, 0], [0, 3]], vec![[4, 1]]));
}
