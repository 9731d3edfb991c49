//! The invariants of the widest and the narrowest match, against the definition and the checker.

use std::collections::BTreeSet;

use tsinv_checker::{Checker, Claim, Reason};
use tsinv_model::internal::{
    Constraint, Definition, Description, Exactness, Formula, Given, Measure, Pattern,
    ProductFormula, Rule, Step, Values, Vector, series_of,
};
use tsinv_synthesis::Settings;
use tsinv_synthesis::internal::describe;

use crate::naive::words;
use crate::support::patterns;

const SHORT: usize = 8;

struct Described {
    constraints: Vec<Constraint>,
    inherited: Vec<Formula>,
    description: Description,
}

impl Described {
    fn of(names: [&str; 2], own: &[(String, Pattern)], given: &Given) -> Self {
        let known = [&patterns("patterns.toml"), own].concat();
        let build = |name: &str| {
            let (aggregator, feature, pattern) = Measure::read_name(name).unwrap();
            let (_, pattern) = known.iter().find(|(known, _)| known == pattern).unwrap();
            let measure = Measure::new(aggregator, feature, pattern.clone());
            Constraint::define(name, Definition::Measure(measure), given).unwrap()
        };
        let constraints = Vec::from(names.map(build));
        let solution = describe(&Vec::from_iter(&constraints), &Settings::default()).unwrap();
        Self { constraints, inherited: solution.inherited, description: solution.description }
    }

    fn check(&self, description: &Description) -> Result<(), (Claim, Reason)> {
        let constraints = Vec::from_iter(&self.constraints);
        let outcome = Checker::default().confirm(&constraints, &self.inherited, description);
        outcome.map_err(|rejection| (rejection.claim, rejection.reason))
    }

    fn point(&self, series: &[i64]) -> Vector {
        let result = |place: usize| self.constraints[place].result_of(series).unwrap();
        Vector::new(&[series.len() as i64, result(0), result(1)])
    }

    fn admits(&self, point: Vector) -> bool {
        let own = self.description.invariants.iter().map(|invariant| &invariant.formula);
        !self.inherited.iter().chain(own).any(|formula| formula.excludes(point))
            && !self.description.products.iter().any(|product| product.formula.excludes(point))
    }

    /// Holds it against all short series, and long ones of repeated pieces, over `letters`.
    fn hold(&self, letters: usize, draw: impl Fn(&[u8]) -> Vec<i64>, random: &mut fastrand::Rng) {
        let names = [0, 1].map(|place| self.constraints[place].name());
        assert_eq!(self.check(&self.description), Ok(()), "{names:?}");
        let mut piece = |_| {
            let piece: Vec<u8> =
                (0..random.usize(1..7)).map(|_| random.u8(..letters as u8)).collect();
            piece.repeat(random.usize(1..12))
        };
        let long = Vec::from_iter((0..150).map(|_| (0..3).flat_map(&mut piece).collect()));
        let all =
            (0..=SHORT).flat_map(|length| words(letters, length)).chain(long).map(|w| draw(&w));
        let given = self.constraints[0].given();
        let allowed = all.filter(|series| !series.is_empty() && given.breach(series).is_none());
        let feasible: BTreeSet<Vector> = allowed.map(|series| self.point(&series)).collect();
        assert_eq!(feasible.iter().find(|&&point| !self.admits(point)), None, "{names:?}");

        if matches!(self.description.exactness, Exactness::UpTo(_)) {
            let results = || 0..=3 * SHORT as i64;
            for (n, a) in (1..=SHORT as i64).flat_map(|n| results().map(move |a| (n, a))) {
                for point in results().map(|b| Vector::new(&[n, a, b])) {
                    assert_eq!(
                        self.admits(point),
                        feasible.contains(&point),
                        "{names:?} {point:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_invariants_of_seeded_pairs_hold_on_short_and_long_series() {
    let own = [("own".to_string(), Pattern { regex: "<=?[<>]+=".into(), before: 1, after: 0 })];
    let names = ["own", "peak", "plain", "zigzag", "inflexion", "steady_sequence", "gorge"];
    let mut random = fastrand::Rng::with_seed(24);
    for _ in 0..14 {
        let mut name = |prefixes: &[&str]| {
            format!("{}_{}", random.choice(prefixes).unwrap(), random.choice(names).unwrap())
        };
        let pair = [name(&["max_width", "min_width"]), name(&["nb", "sum_width", "max_width"])];
        Described::of([&pair[0], &pair[1]], &own, &Given::default()).hold(
            3,
            series_of,
            &mut random,
        );
    }
}

#[test]
fn runs_under_rules_get_products_too() {
    let values = Values::new(0, 1).unwrap();
    let own = [("on".to_string(), values.on()), ("off".to_string(), values.off())];
    let rule = Rule::parse("min_width_off >= 2", |_| Ok(values.off())).unwrap();
    let given = Given::new(Some(values), vec![rule]).unwrap();
    for names in [["min_width_on", "nb_on"], ["max_surf_on", "sum_width_on"]] {
        let described = Described::of(names, &own, &given);
        assert!(!described.description.products.is_empty(), "{names:?}");
        let draw = |word: &[u8]| word.iter().map(|&letter| letter.into()).collect();
        described.hold(2, draw, &mut fastrand::Rng::with_seed(1));
    }
}

#[test]
fn mutants_of_a_description_with_products_are_rejected() {
    let true_one = Described::of(["max_width_peak", "sum_width_peak"], &[], &Given::default());
    let [product] = &true_one.description.products[..] else { panic!("one product is enough") };
    assert_eq!(product.formula.to_string(), "R1 + R2 + R1*R2 <= n*R1");
    assert_eq!(true_one.description.exactness, Exactness::UpTo(24));
    let rejection = |change: &dyn Fn(&mut Description)| {
        let mut mutant = true_one.description.clone();
        change(&mut mutant);
        true_one.check(&mutant).unwrap_err()
    };

    let too_tight = product.formula.polynomial().shifted(-1).unwrap();
    let too_tight = ProductFormula::new(&Formula::new([]), too_tight);
    let (claim, reason) = rejection(&|it| it.products[0].formula = too_tight.clone());
    assert!(matches!((claim, reason), (Claim::Invariant { .. }, Reason::Inference(_))));
    let (_, reason) = rejection(&|it| it.products[0].certificate.truncate(1));
    assert_eq!(reason, Reason::Inference("the proof ends, and some cases are still open".into()));
    let borrowed = vec![Step::Cases(product.certificate.clone())];
    let (_, reason) = rejection(&|it| it.invariants[0].proof = [&borrowed[..], &borrowed].concat());
    assert_eq!(reason, Reason::Malformed("a proof by cases has no other step"));

    let (claim, reason) = rejection(&|it| it.products.clear());
    assert_eq!((claim, reason), (Claim::Exactness, Reason::Infeasible(Vector::new(&[6, 1, 3]))));
    let one_peak = Vector::new(&[3, 1, 1]);
    let claiming = |exactness| rejection(&|it| it.exactness = exactness).1;
    assert_eq!(claiming(Exactness::Inexact(one_peak)), Reason::Feasible(one_peak));
    let too_wide = Vector::new(&[6, 1, 3]);
    assert_eq!(claiming(Exactness::Inexact(too_wide)), Reason::Excluded(too_wide));
    let for_ever = Reason::Malformed("enumeration cannot show it for every length");
    assert_eq!(claiming(Exactness::Complete), for_ever);
}
