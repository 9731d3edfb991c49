//! The default database against enumeration.

use std::collections::BTreeMap;

use tsinv_model::{
    Budget, Description, Exactness, Facet, Formula, Invariant, Kind, Query, Vector, parts,
};
use tsinv_synthesis::Enumeration;

use crate::support::{catalogue, default_db, enumerate, left, lost, names, pairs, paper_db, run};

#[test]
fn every_pair_is_exact_up_to_64_and_at_96_97_and_150() {
    let lengths = || (1..=64).chain([96, 97, 150]);
    for pair in pairs() {
        let (table, names) = (enumerate(&pair, 150), names(&pair));
        let known = default_db().known(&names).unwrap();
        assert_eq!(lost(&known, &table, lengths()), None, "{names:?}");
        assert_eq!(left(&known, &table, lengths()), None, "{names:?}");
    }
}

#[test]
fn every_pair_is_complete_with_few_invariants_and_many_facets() {
    let (mut sizes, mut facets) = (Vec::new(), 0);
    for pair in pairs() {
        let description = default_db().description(&names(&pair)).unwrap();
        assert_eq!(description.exactness, Exactness::Complete, "{:?}", names(&pair));
        sizes.push(description.invariants.len());
        facets += description.invariants.iter().filter_map(|i| i.facet.condition()).count();
    }
    sizes.sort_unstable();
    assert_eq!(sizes.len(), 946);
    assert!(sizes.iter().sum::<usize>() <= 5_000 && sizes[473] <= 6 && facets > 980);
}

#[test]
fn each_maximum_is_the_greatest_result_and_the_invariants_say_so() {
    for constraint in catalogue() {
        let table = enumerate(&[constraint], 100);
        for database in [default_db(), paper_db()] {
            let known = database.known(&[constraint.name()]).unwrap();
            let maximum = database.description(&[constraint.name()]).unwrap().maximum.unwrap();
            for length in 1..=100 {
                let greatest = table.points(length).last().unwrap();
                assert_eq!(maximum.at(length as i64), Some(greatest[1]), "{}", constraint.name());
                let above = (1..5).map(|excess| greatest + Vector::unit(1) * excess);
                assert!(
                    above
                        .into_iter()
                        .all(|point| known.iter().any(|formula| formula.excludes(point)))
                );
            }
        }
    }
}

/// The number of feasible points of `length` that meet the guards of `formula` and lie on its line.
pub fn on_line(formula: &Formula, table: &Enumeration, length: usize) -> usize {
    let line = formula.line().unwrap();
    table
        .points(length)
        .filter(|&point| line.holds(point) && formula.guards().iter().all(|g| g.holds(point)))
        .count()
}

/// A length up to `last` at which the facet claim of `invariant` is false.
pub fn false_facet(
    Invariant { formula, facet, .. }: &Invariant,
    table: &Enumeration,
    last: usize,
) -> Option<usize> {
    (1..=last).find(|&length| {
        let (n, is_facet) = (length as u32, || on_line(formula, table, length) >= 2);
        match facet {
            Facet::Proved { condition, .. } if condition.holds(n) => !is_facet(),
            Facet::Proved { condition, only_then: true, .. } => n >= condition.first && is_facet(),
            Facet::Never { first } => n >= *first && is_facet(),
            _ => false,
        }
    })
}

#[test]
fn both_databases_are_sound_and_their_facet_claims_true_up_to_48() {
    for pair in pairs() {
        let (table, names) = (enumerate(&pair, 48), names(&pair));
        for database in [default_db(), paper_db()] {
            let (known, description) =
                (database.known(&names).unwrap(), database.description(&names).unwrap());
            assert_eq!(lost(&known, &table, 1..=48), None, "{names:?}");
            for invariant in &description.invariants {
                assert_eq!(
                    false_facet(invariant, &table, 48),
                    None,
                    "{names:?} {}",
                    invariant.formula
                );
                if let Some(condition) = invariant.facet.condition() {
                    let is_facet = |n: u32| on_line(&invariant.formula, &table, n as usize) >= 2;
                    assert!(
                        (condition.first..=48).all(|n| condition.holds(n) == is_facet(n)),
                        "not the weakest"
                    );
                }
            }
            match description.exactness {
                Exactness::Inexact(point) => assert!(!table.contains(point), "{names:?}"),
                _ => assert_eq!(left(&known, &table, 1..=48), None, "{names:?}"),
            }
        }
    }
}

#[test]
fn all_triples_hold_up_to_14_and_say_more_than_their_pairs() {
    let (database, all) = (run("triples", &["--config", "configs/triples.toml"]), catalogue());
    let mut stored = BTreeMap::new();
    let keep = |names: &[&str], description: Description| {
        stored.insert(
            names.join(" "),
            Vec::from_iter(description.invariants.into_iter().map(|i| i.formula)),
        );
        Ok(())
    };
    database.for_each(keep).unwrap();
    assert_eq!(stored.len(), 44 + 946 + 13_244);
    for [a, b] in pairs() {
        for c in all.iter().filter(|c| c.name() > b.name()) {
            let (names, table) = (names(&[a, b, c]), enumerate(&[a, b, c], 14));
            let own = &stored[&names.join(" ")];
            assert_eq!(lost(own, &table, 1..=14), None, "{names:?}");
            let of_part = |places: Vec<usize>| {
                let part: Vec<&str> = places.iter().map(|&place| names[place]).collect();
                Vec::from_iter(stored[&part.join(" ")].iter().map(|formula| formula.embed(&places)))
            };
            let inherited: Vec<Formula> = parts(3).into_iter().flat_map(of_part).collect();
            for formula in own {
                assert_ne!(formula.kind(), Kind::NonLinear, "{names:?} {formula}");
                assert_eq!(
                    Query::implies(3, &inherited, formula, &mut Budget::new(1 << 30)),
                    Ok(false)
                );
            }
        }
    }
    let found =
        Vec::from_iter(stored["nb_inflexion nb_peak nb_valley"].iter().map(Formula::to_string));
    assert_eq!(found, ["R2 + R3 = R1"]);
}
