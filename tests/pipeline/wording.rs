//! The words for proofs, facets and exactness.

use tsinv::internal::wording::{self, exactness, facet};
use tsinv_model::internal::{
    Atom, Exactness, Facet, Formula, Invariant, LengthCondition, Notation, Origin, Step, Vector,
};

#[test]
fn a_proof_names_its_steps_in_order() {
    let (form, result) = (Vector::new(&[1, -2]), Vector::unit(1));
    let text = |atom: Atom, proof: Vec<Step>| {
        let (formula, facet) = (Formula::new([atom]), Facet::NotApplicable);
        let invariant = Invariant { formula, origin: Origin::Mined, proof, facet };
        wording::proof(&invariant, &Notation::mathematical())
    };
    assert_eq!(text(Atom::at_most(form, 0), vec![Step::Slack(form)]), "shortest paths");
    assert_eq!(text(Atom::equal(result, 1), vec![Step::Slack(result)]), "capped slack of R1");
    let steps = vec![Step::Slack(form), Step::Slack(result), Step::Residue(result, 2)];
    assert_eq!(
        text(Atom::equal(result, 1), steps),
        "capped slack of n − 2·R1 and R1, then residue of R1 modulo 2"
    );
}

#[test]
fn a_facet_that_is_not_proved_is_told_from_none() {
    let odd = |only_then| {
        let condition = LengthCondition { first: 3, modulus: 2, residues: vec![1] };
        facet(&Facet::Proved { condition, only_then, points: Vec::new() }).unwrap()
    };
    assert_eq!(odd(false), "facet for n odd, n ≥ 3");
    assert_eq!(odd(true), "facet for n odd, n ≥ 3, and for no other n from there on");
    assert_eq!(facet(&Facet::Never { first: 4 }).unwrap(), "not a facet for n ≥ 4");
    assert_eq!(facet(&Facet::NotProved).unwrap(), "facet not proved");
}

#[test]
fn an_inexact_description_shows_its_point() {
    let text = |value| exactness(value, 2, &Notation::mathematical());
    assert_eq!(text(Exactness::UpTo(64)), "exact up to n = 64");
    assert_eq!(
        text(Exactness::Inexact(Vector::new(&[9, 1, 2]))),
        "sound only, not exact: it admits n = 9, R1 = 1, R2 = 2, which no series reaches"
    );
}
