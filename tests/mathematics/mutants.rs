//! The checker against changed descriptions. Each mutant that enumeration shows to be false must be
//! rejected, and the rejection must blame the claim that was changed.

use tsinv_checker::{Checker, Claim, Reason, Rejection};
use tsinv_model::{
    Atom, Constraint, Description, Exactness, Facet, Formula, Invariant, LengthCondition, Origin,
    Relation, Step, Vector,
};
use tsinv_synthesis::{Enumeration, Settings};

use crate::catalogue::false_facet;
use crate::support::{
    admits, all_known, default_db, enumerate, left, lost, named, names, pairs, solve,
};

const LAST: usize = 40;

struct Case {
    pair: [&'static Constraint; 2],
    inherited: Vec<Formula>,
    description: Description,
    table: Enumeration,
    /// It has seen the true description, so a remembered answer must not let a mutant through.
    checker: Checker,
}

impl Case {
    fn new(pair: [&'static Constraint; 2]) -> Self {
        let single = |place: usize| {
            default_db()
                .known(&[pair[place].name()])
                .unwrap()
                .into_iter()
                .map(move |f| f.embed(&[place]))
        };
        let description = default_db().description(&names(&pair)).unwrap();
        let (inherited, table) = ((0..2).flat_map(single).collect(), enumerate(&pair, LAST));
        let case = Self { pair, inherited, description, table, checker: Checker::default() };
        assert_eq!(case.check(&case.description), Ok(()));
        case
    }

    fn mutant(&self, change: impl FnOnce(&mut Description)) -> Description {
        let mut mutant = self.description.clone();
        change(&mut mutant);
        mutant
    }

    fn check(&self, description: &Description) -> Result<(), Rejection> {
        self.checker.check(&self.pair, &self.inherited, description)
    }
}

/// Runs `count_rejected` on every third pair, and asserts that the test had something to reject.
fn on_many_pairs(count_rejected: impl Fn(&Case) -> usize) {
    let rejected: usize = pairs().step_by(3).map(|pair| count_rejected(&Case::new(pair))).sum();
    assert!(rejected >= 100, "only {rejected} false mutants");
}

/// Replaces each invariant's formula by each of its `variants`.
fn false_formulas(case: &Case, variants: impl Fn(&Formula) -> Vec<Formula>) -> usize {
    let mut rejected = 0;
    for (index, invariant) in case.description.invariants.iter().enumerate() {
        for formula in variants(&invariant.formula) {
            if lost(std::slice::from_ref(&formula), &case.table, 1..=LAST).is_some() {
                let id = formula.id(&names(&case.pair));
                let rejection = case
                    .check(&case.mutant(|d| d.invariants[index].formula = formula))
                    .unwrap_err();
                assert!(
                    matches!(&rejection.claim, Claim::Invariant { invariant, .. } if invariant.starts_with(&id)),
                    "{rejection}"
                );
                assert!(
                    matches!(
                        rejection.reason,
                        Reason::SeriesRemain | Reason::NoSuchAtom | Reason::NegativeCycle
                    ),
                    "{rejection}"
                );
                rejected += 1;
            }
        }
    }
    rejected
}

#[test]
fn a_tightened_constant_is_rejected() {
    on_many_pairs(|case| {
        false_formulas(case, |formula| {
            let widened = |atom: &Atom| {
                let (form, bound) = atom.as_lower_bound()?;
                Some(Formula::new(
                    formula
                        .atoms()
                        .iter()
                        .map(|&a| if a == *atom { Atom::at_least(form, bound - 1) } else { a }),
                ))
            };
            formula.atoms().iter().filter_map(widened).collect()
        })
    });
}

#[test]
fn a_dropped_guard_is_rejected() {
    on_many_pairs(|case| {
        false_formulas(case, |formula| {
            let without = |guard: &Atom| {
                Formula::new(formula.atoms().iter().copied().filter(|atom| atom != guard))
            };
            formula.guards().iter().map(without).collect()
        })
    });
}

#[test]
fn a_changed_period_or_base_is_rejected() {
    on_many_pairs(|case| {
        let mut rejected = 0;
        for (index, family) in case.description.families.iter().enumerate() {
            for (which, axis) in (0..=family.points.periods.len())
                .flat_map(|which| (0..3).map(move |axis| (which, axis)))
            {
                let mutant = case.mutant(|d| {
                    let points = &mut d.families[index].points;
                    points.periods.get_mut(which).unwrap_or(&mut points.base)[axis] += 1;
                });
                assert_eq!(
                    case.check(&mutant),
                    Err(Rejection { claim: Claim::Family(index + 1), reason: Reason::WrongWeight })
                );
                rejected += 1;
            }
        }
        rejected
    });
}

#[test]
fn a_needed_family_cannot_be_removed() {
    on_many_pairs(|case| {
        let needed = |&index: &usize| {
            let mutant = case.mutant(|d| drop(d.families.remove(index)));
            let unreached =
                |point| mutant.families.iter().all(|family| family.points.counts(point).is_none());
            let is_false = (1..=LAST).flat_map(|length| case.table.points(length)).any(unreached);
            match case.check(&mutant) {
                Err(Rejection { claim: Claim::Exactness, reason: Reason::Uncovered(point) }) => {
                    assert!(unreached(point))
                }
                verdict => assert!(!is_false, "{verdict:?}"),
            }
            is_false
        };
        (0..case.description.families.len()).filter(needed).count()
    });
}

#[test]
fn a_needed_invariant_cannot_be_removed() {
    on_many_pairs(|case| {
        let needed = |&index: &usize| {
            let mutant = case.mutant(|d| drop(d.invariants.remove(index)));
            let known = all_known(&case.inherited, &mutant);
            let is_false = left(&known, &case.table, 1..=LAST).is_some();
            match case.check(&mutant) {
                Err(Rejection { claim: Claim::Exactness, reason: Reason::Uncovered(point) }) => {
                    assert!(admits(&known, point) && !case.table.contains(point));
                }
                verdict => assert!(!is_false, "{verdict:?}"),
            }
            is_false
        };
        (0..case.description.invariants.len()).filter(needed).count()
    });
}

#[test]
fn an_overstated_facet_is_rejected() {
    let changes: [fn(&mut Facet); 4] = [
        |facet| {
            if let Facet::Proved { condition, .. } = facet {
                condition.first = condition.first.saturating_sub(condition.modulus).max(1);
            }
        },
        |facet| {
            if let Facet::Proved { condition, .. } = facet {
                (condition.modulus, condition.residues) = (1, vec![0]);
            }
        },
        |facet| {
            // An earlier length, backed by the same point twice.
            if let Facet::Proved { condition, points, .. } = facet
                && condition.first > condition.modulus
                && let Some([mut ray, _]) =
                    points.first().cloned().filter(|rays| !rays[0].periods.is_empty())
            {
                condition.first -= condition.modulus;
                ray.base = ray.base - ray.periods[0];
                points.push([ray.clone(), ray]);
            }
        },
        |facet| *facet = Facet::Never { first: 1 },
    ];
    on_many_pairs(|case| {
        let mut rejected = 0;
        for (index, change) in
            (0..case.description.invariants.len()).flat_map(|i| changes.map(|change| (i, change)))
        {
            let mutant = case.mutant(|d| change(&mut d.invariants[index].facet));
            let invariant = &mutant.invariants[index];
            if case.description.invariants[index].facet != Facet::NotApplicable
                && false_facet(invariant, &case.table, LAST).is_some()
            {
                let rejection = case.check(&mutant).unwrap_err();
                assert!(
                    matches!(&rejection.claim, Claim::Facet(named) if named.contains(&invariant.formula.to_string()))
                );
                let reason = &rejection.reason;
                assert!(
                    matches!(
                        reason,
                        Reason::NoTwoPoints(_)
                            | Reason::TwoPoints(_)
                            | Reason::Uncovered(_)
                            | Reason::OffTheLine(_)
                            | Reason::Malformed(_)
                    ),
                    "{rejection}"
                );
                rejected += 1;
            }
        }
        rejected
    });
}

#[test]
fn a_wrong_maximum_is_rejected() {
    let peaks = [named("nb_peak")];
    let (_, description) = solve(&peaks, &Settings::default());
    let reason = |change: fn(&mut Vec<tsinv_model::LinearSet>)| {
        let mut mutant = description.clone();
        change(&mut mutant.maximum.as_mut().unwrap().pieces);
        let rejection = Checker::default().check(&peaks, &[], &mutant).unwrap_err();
        assert_eq!(rejection.claim, Claim::Maximum);
        rejection.reason
    };
    assert!(matches!(reason(|pieces| pieces[0].base[1] += 1), Reason::Uncovered(_)));
    assert!(matches!(reason(|pieces| pieces[0].periods[0][1] = 0), Reason::AboveMaximum(_)));
    assert!(matches!(reason(|pieces| drop(pieces.pop())), Reason::AboveMaximum(_)));
    assert!(matches!(reason(|pieces| pieces[0].base[1] = -1), Reason::Malformed(_)));
}

#[test]
fn an_unknown_rule_and_a_missing_or_circular_lemma_name_the_invariant_and_the_step() {
    let case = Case::new([named("nb_peak"), named("nb_valley")]);
    let at_most = |bound| Formula::implication(&[], Atom::at_most(Vector::new(&[0, 1, -1]), bound));
    let with = |added: &[(i64, Vec<Step>)]| {
        let invariant = |(bound, proof): &(i64, Vec<Step>)| Invariant {
            formula: at_most(*bound),
            origin: Origin::Mined,
            proof: proof.clone(),
            facet: Facet::NotProved,
        };
        case.check(&case.mutant(|d| d.invariants.extend(added.iter().map(invariant))))
            .map_err(|r| r.to_string())
    };
    let cite = |bound| vec![Step::Lemmas(vec![at_most(bound)])];
    let blame = |bound, text: &str| {
        Err(format!(
            "invariant {} `{}`, {text}",
            at_most(bound).id(&names(&case.pair)),
            at_most(bound)
        ))
    };

    assert_eq!(with(&[(2, cite(1)), (3, cite(2))]), Ok(()));
    assert_eq!(with(&[(3, cite(2))]), blame(3, "step 1: the lemma `R1 <= R2 + 2` is missing"));
    assert_eq!(with(&[(0, cite(0))]), blame(0, "step 1: the lemma `R1 <= R2` is circular"));
    assert_eq!(
        with(&[(0, cite(-1)), (-1, cite(0))]),
        blame(0, "step 1: the lemma `R1 <= R2` is circular")
    );
    assert!(with(&[(0, cite(1))]).unwrap_err().contains("step 1: it does not follow, as n = "));
    assert_eq!(
        with(&[(2, vec![])]),
        blame(2, "step 1: the proof ends, and some series are still left")
    );
    let difference = Vector::new(&[0, -1, 1]);
    let through = |most| vec![Step::Consequence(difference, most), Step::Slack(difference)];
    assert_eq!(with(&[(2, through(-2))]), Ok(()));
    assert!(with(&[(0, through(-2))]).unwrap_err().contains("step 1: it does not follow"));
    let unknown = vec![Step::Slack(Vector::new(&[0, -1, 1])), Step::Unknown(7)];
    assert_eq!(with(&[(2, unknown)]), blame(2, "step 2: rule number 7 is unknown"));
}

#[test]
fn a_changed_residue_is_rejected() {
    let rejected: usize = pairs()
        .filter(|pair| pair.iter().any(|constraint| constraint.name().ends_with("zigzag")))
        .map(|pair| false_formulas(&Case::new(pair), other_residues))
        .sum();
    assert!(rejected >= 10, "only {rejected} false mutants");
}

/// `formula` with the residue of one congruence raised by 1.
fn other_residues(formula: &Formula) -> Vec<Formula> {
    let mut variants = Vec::new();
    for (index, atom) in formula.atoms().iter().enumerate() {
        let relation = match atom.relation() {
            Relation::Congruent { modulus, residue } => {
                Relation::Congruent { modulus, residue: residue + 1 }
            }
            Relation::Incongruent { modulus, residue } => {
                Relation::Incongruent { modulus, residue: residue + 1 }
            }
            _ => continue,
        };
        let mut atoms = formula.atoms().to_vec();
        atoms[index] = Atom::new(atom.form(), relation);
        variants.push(Formula::new(atoms));
    }
    variants
}

#[test]
fn exactness_up_to_a_length_ends_just_before_the_first_admitted_hole() {
    on_many_pairs(|case| {
        let mut weaker = case.mutant(|d| drop(d.invariants.pop()));
        weaker.invariants.iter_mut().for_each(|invariant| invariant.facet = Facet::NotProved);
        let Some(hole) = left(&all_known(&case.inherited, &weaker), &case.table, 1..=LAST) else {
            return 0;
        };
        let claiming = |exactness| case.check(&Description { exactness, ..weaker.clone() });
        assert_eq!(claiming(Exactness::Inexact(hole)), Ok(()));
        assert_eq!(claiming(Exactness::UpTo(hole[0] as u32 - 1)), Ok(()));
        match claiming(Exactness::UpTo(hole[0] as u32)) {
            Err(Rejection { claim: Claim::Exactness, reason: Reason::Uncovered(point) }) => {
                assert!(point[0] == hole[0] && !case.table.contains(point));
            }
            verdict => panic!("{verdict:?}"),
        }
        1
    });
}

#[test]
fn a_facet_for_every_length_is_not_one_only_for_every_other() {
    on_many_pairs(|case| {
        let mut rejected = 0;
        for (index, invariant) in case.description.invariants.iter().enumerate() {
            let Facet::Proved { condition, points, .. } = &invariant.facet else { continue };
            if condition.modulus > 1 {
                continue;
            }
            let first = condition.first;
            let claiming = |only_then| {
                let condition = LengthCondition { first, modulus: 2, residues: vec![first % 2] };
                let facet = Facet::Proved { condition, only_then, points: points.clone() };
                case.check(&case.mutant(|d| d.invariants[index].facet = facet))
            };
            assert_eq!(claiming(false), Ok(()));
            let reason = claiming(true).unwrap_err().reason;
            let left_out = |n: i64| n > first.into() && (n - i64::from(first)) % 2 == 1;
            assert!(matches!(reason, Reason::TwoPoints(n) if left_out(n)), "{reason:?}");
            rejected += 1;
        }
        rejected
    });
}
