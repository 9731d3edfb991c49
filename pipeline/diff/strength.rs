//! Which of two lists of invariants excludes more, decided exactly and for every length.
//!
//! One list excludes a point that the other admits exactly when one of its formulas does, so it is
//! enough to ask a query for each formula that the other list lacks.

use std::collections::BTreeSet;

use tsinv_model::internal::{Atom, Budget, Formula, Limit, Query, Vector};

/// How a job in the new database stands to the same job in the old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Both admit the same points.
    Equivalent,
    /// The new one admits only some of the points of the old one.
    Stronger,
    /// The old one admits only some of the points of the new one.
    Weaker,
    /// Each admits a point that the other excludes.
    Incomparable,
    /// The comparison ran out of steps.
    Unknown,
    /// Only the new database has the job.
    Added,
    /// Only the old database has the job.
    Removed,
}

impl Verdict {
    pub const ALL: [Self; 7] = [
        Self::Equivalent,
        Self::Stronger,
        Self::Weaker,
        Self::Incomparable,
        Self::Unknown,
        Self::Added,
        Self::Removed,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Stronger => "stronger",
            Self::Weaker => "weaker",
            Self::Incomparable => "incomparable",
            Self::Unknown => "unknown",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }
}

/// A verdict with the points that show it.
#[derive(Debug, PartialEq, Eq)]
pub struct Strength {
    pub verdict: Verdict,
    /// A point that only the new invariants exclude.
    pub now_excluded: Option<Vector>,
    /// A point that only the old invariants exclude.
    pub now_admitted: Option<Vector>,
}

/// Compares two lists of formulas on this many results, with `steps` for each direction.
pub fn compare(results: usize, old: &[Formula], new: &[Formula], steps: u64) -> Strength {
    let (gain, loss) = (beyond(results, new, old, steps), beyond(results, old, new, steps));
    let verdict = match (gain, loss) {
        (Ok(None), Ok(None)) => Verdict::Equivalent,
        (Ok(Some(_)), Ok(None)) => Verdict::Stronger,
        (Ok(None), Ok(Some(_))) => Verdict::Weaker,
        (Ok(Some(_)), Ok(Some(_))) => Verdict::Incomparable,
        (Err(_), _) | (_, Err(_)) => Verdict::Unknown,
    };
    Strength { verdict, now_excluded: gain.unwrap_or(None), now_admitted: loss.unwrap_or(None) }
}

/// A short point that `these` exclude and `others` admit, or `None` if there is none.
fn beyond(
    results: usize,
    these: &[Formula],
    others: &[Formula],
    steps: u64,
) -> Result<Option<Vector>, Limit> {
    let (mut best, mut budget): (Option<Vector>, _) = (None, Budget::new(steps));
    let shared: BTreeSet<&Formula> = others.iter().collect();
    for formula in these.iter().filter(|formula| !shared.contains(formula)) {
        let shorter = best.map(|point| Atom::at_most(Vector::LENGTH, point[0] - 1));
        let query =
            Query::new(results).require(formula.atoms()).require(shorter.as_slice()).forbid(others);
        match budget.spend(others.len()).and_then(|()| query.shortest_point(&mut budget)) {
            Ok(point) => best = point.or(best),
            Err(limit) if best.is_none() => return Err(limit),
            Err(_) => break,
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEPS: u64 = 1_000_000;

    fn at_most(form: [i64; 3], bound: i64) -> Formula {
        Formula::implication(&[], Atom::at_most(Vector::new(&form), bound))
    }

    #[test]
    fn another_spelling_is_equivalent_unless_the_steps_run_out() {
        let not = |value| Formula::new([Atom::equal(Vector::unit(1), value)]);
        let (old, new) = ([at_most([0, 1, 0], 3)], [at_most([0, 1, 0], 5), not(4), not(5)]);
        assert_eq!(compare(2, &old, &new, STEPS).verdict, Verdict::Equivalent);
        assert_eq!(compare(2, &old, &new, 1).verdict, Verdict::Unknown);
    }

    #[test]
    fn a_difference_far_out_is_found() {
        let late = [Atom::at_least(Vector::LENGTH, 5000), Atom::equal(Vector::unit(1), 7)];
        let strength = compare(1, &[Formula::new(late)], &[], STEPS);
        assert_eq!(strength.verdict, Verdict::Weaker);
        assert_eq!(strength.now_admitted, Some(Vector::new(&[5000, 7])));
    }

    #[test]
    fn verdicts_agree_with_every_point_of_a_box() {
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
        for _ in 0..300 {
            let [old, new] =
                [(); 2].map(|()| [&walls[..], &[Formula::new([atom(), atom()])]].concat());
            let strength = compare(2, &old, &new, STEPS);
            for (found, admitting, excluding) in
                [(strength.now_excluded, &old, &new), (strength.now_admitted, &new, &old)]
            {
                let differs =
                    |&point: &Vector| admits(admitting, point) && !admits(excluding, point);
                let shortest = points.clone().find(differs);
                assert_eq!(found.map(|point| point[0]), shortest.map(|point| point[0]));
                assert!(found.iter().all(differs));
            }
            seen.push(strength.verdict);
        }
        assert!(Verdict::ALL[..4].iter().all(|verdict| seen.contains(verdict)));
    }
}
