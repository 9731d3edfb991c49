//! The comparison of two lists of invariants, against every point of a box.

use tsinv_model::internal::{Atom, Formula, Limit, Vector};
use tsinv_synthesis::internal::excluded_only_by;

const STEPS: u64 = 1_000_000;

fn at_most(form: [i64; 3], bound: i64) -> Formula {
    Formula::implication(&[], Atom::at_most(Vector::new(&form), bound))
}

#[test]
fn another_spelling_excludes_the_same_unless_the_steps_run_out() {
    let not = |value| Formula::new([Atom::equal(Vector::unit(1), value)]);
    let (old, new) = ([at_most([0, 1, 0], 3)], [at_most([0, 1, 0], 5), not(4), not(5)]);
    assert_eq!(excluded_only_by(2, &old, &new, STEPS), Ok(None));
    assert_eq!(excluded_only_by(2, &new, &old, STEPS), Ok(None));
    assert_eq!(excluded_only_by(2, &old, &new, 1), Err(Limit::Steps(1)));
}

#[test]
fn a_difference_far_out_is_found() {
    let late = [Atom::at_least(Vector::LENGTH, 5000), Atom::equal(Vector::unit(1), 7)];
    let found = excluded_only_by(1, &[Formula::new(late)], &[], STEPS);
    assert_eq!(found, Ok(Some(Vector::new(&[5000, 7]))));
}

#[test]
fn the_point_is_a_shortest_that_only_one_list_excludes() {
    const SIDE: i64 = 6;
    let mut rng = fastrand::Rng::with_seed(6);
    let mut atom = || {
        let form = Vector::new(&[rng.i64(-1..=1), rng.i64(-2..=2), rng.i64(-2..=2)]);
        match rng.u8(..3) {
            0 => Atom::at_least(form, rng.i64(-3..=8)),
            1 => Atom::equal(form, rng.i64(-3..=3)),
            _ => Atom::congruent(form, rng.i64(2..=3), 1),
        }
    };
    let walls = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|form| at_most(form, SIDE));
    let results = || (0..=SIDE).flat_map(|x| (0..=SIDE).map(move |y| (x, y)));
    let points = (1..=SIDE).flat_map(|n| results().map(move |(x, y)| Vector::new(&[n, x, y])));
    let admits = |list: &[Formula], point| !list.iter().any(|formula| formula.excludes(point));
    let mut seen = Vec::new();
    for _ in 0..600 {
        let [these, others] =
            [(); 2].map(|()| [&walls[..], &[Formula::new([atom(), atom()])]].concat());
        let found = excluded_only_by(2, &these, &others, STEPS).unwrap();
        let differs = |&point: &Vector| admits(&others, point) && !admits(&these, point);
        let shortest = points.clone().find(differs);
        assert_eq!(found.map(|point| point[0]), shortest.map(|point| point[0]));
        assert!(found.iter().all(differs));
        seen.push(found.is_some());
    }
    assert!(seen.contains(&true) && seen.contains(&false));
}
