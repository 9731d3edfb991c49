//! The default database against enumeration.

use tsinv_model::{Description, Exactness, Facet, Formula, Invariant, Vector};
use tsinv_synthesis::Enumeration;

use crate::support::{
    admits, catalogue, default_db, enumerate, left, lost, named, names, pairs, paper_db, run,
};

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
fn the_triples_of_a_seeded_sample_are_sound_and_exact_as_far_as_they_say() {
    let mut chosen = fastrand::Rng::with_seed(23).choose_multiple(catalogue(), 9);
    chosen.extend(["nb_inflexion", "nb_peak", "nb_valley"].map(named));
    chosen.sort_by_key(|constraint| constraint.name());
    chosen.dedup_by_key(|constraint| constraint.name());
    let only = names(&chosen).join(",");
    let database = run("triples", &["--config", "configs/triples.toml", "--only", &only]);
    let (mut triples, mut complete) = (0, 0);
    let check = |names: &[&str], description: Description| {
        let &[a, b, c] = names else { return Ok(()) };
        let (table, known) = (enumerate(&[a, b, c].map(named), 14), database.known(names)?);
        assert_eq!(lost(&known, &table, 1..=14), None, "{names:?}");
        let length = match description.exactness {
            Exactness::Complete => 14,
            Exactness::UpTo(length) => i64::from(length).min(14),
            other => panic!("{names:?} is {other:?}"),
        };
        // No result is above twice the length.
        let side = 2 * length + 1;
        let cube = (0..side.pow(3)).map(|i| [length, i % side, i / side % side, i / side / side]);
        for point in cube.map(|point| Vector::new(&point)) {
            assert_eq!(admits(&known, point), table.contains(point), "{names:?} {point:?}");
        }
        triples += 1;
        complete += usize::from(description.exactness == Exactness::Complete);
        Ok(())
    };
    database.for_each(check).unwrap();
    assert!(triples >= 120 && 10 * complete >= 9 * triples, "{complete} of {triples}");
    let own = database.description(&["nb_inflexion", "nb_peak", "nb_valley"]).unwrap().invariants;
    assert_eq!(Vec::from_iter(own.iter().map(|i| i.formula.to_string())), ["R2 + R3 = R1"]);
}
