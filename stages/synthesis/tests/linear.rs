//! The paper's linear invariants, step by step, and the verdicts of the prover.

use tsinv_model::internal::{
    Atom, Budget, Constraint, Formula, Pattern, Vector, WeightedAutomaton,
};
use tsinv_model::{Definition, Feature};
use tsinv_synthesis::internal::paper::{RegisterIntersection, circuits, optima};
use tsinv_synthesis::internal::prover::{PROOF_STEPS, Verdict, beyond, prove};
use tsinv_synthesis::internal::register_automaton;

fn decide(automaton: &WeightedAutomaton, formula: &Formula) -> Verdict {
    prove(automaton, formula, &mut Budget::new(PROOF_STEPS))
}

fn constraint(feature: Feature, regex: &str) -> Constraint {
    let pattern = Pattern { regex: regex.into(), before: 1, after: 1 };
    Constraint::new("c", Definition::Pattern(feature, pattern)).unwrap()
}

fn intersection(constraints: &[Constraint; 2]) -> RegisterIntersection {
    RegisterIntersection::new(
        &constraints.each_ref().map(|c| register_automaton(c).unwrap()),
        false,
    )
    .unwrap()
}

fn coefficients(intersection: &RegisterIntersection) -> Vec<[i64; 3]> {
    let budget = &mut Budget::new(PROOF_STEPS);
    let optima = optima(2, |signs| intersection.digraph(signs), budget).unwrap();
    optima.iter().map(|(form, _)| [form[0], form[1], form[2]]).collect()
}

fn peak_and_valley() -> [Constraint; 2] {
    ["<(<|=)*(>|=)*>", ">(>|=)*(<|=)*<"].map(|regex| constraint(Feature::Count, regex))
}

#[test]
fn peak_and_valley_have_the_circuits_and_the_table_of_coefficients_of_the_paper() {
    let both = intersection(&peak_and_valley());
    let found = circuits(&both.digraph(&[1, 1]).unwrap(), &mut Budget::new(1000)).unwrap();
    assert_eq!(Vec::from_iter(found), [(Vector::LENGTH, 3), (Vector::new(&[2, 1, 1]), 1)]);
    assert_eq!(coefficients(&both), [[1, -1, -1], [0, -1, 1], [0, 1, -1], [0, 1, 1]]);
}

#[test]
fn proper_plateau_needs_the_delayed_intersection() {
    let constraints = [Feature::Count, Feature::Width].map(|feature| constraint(feature, "<=+>"));
    let (plain, twice) = (intersection(&constraints), [0, -2, 1]);
    assert_eq!(plain.delays(1, 0), [0, 0, 1]);
    assert!(!coefficients(&plain).contains(&twice));
    let delayed = plain.delayed();
    assert!(coefficients(&delayed).contains(&twice));
    let (digraph, form) = (delayed.digraph(&[-1, 1]).unwrap(), Vector::new(&twice));
    assert_eq!(digraph.least(form, &digraph.distances(form).unwrap()), Some(0));
}

#[test]
fn a_finite_intersection_holds_from_two_past_its_longest_signature() {
    let [peak, valley] = peak_and_valley();
    let both = WeightedAutomaton::product(&[peak.automaton(), valley.automaton()]).unwrap();
    let formula = Formula::implication(&[], Atom::at_least(Vector::new(&[1, -1, -1]), 2));
    assert_eq!(decide(&both, &formula), Verdict::Refuted { word: vec![], longest: Some(1) });
    let guarded = beyond(&formula, 1);
    assert_eq!(guarded.to_string(), "n >= 2 -> R1 + R2 <= n - 2");
    assert!(matches!(decide(&both, &guarded), Verdict::Proved(_)));
}

#[test]
fn a_form_with_no_bound_is_unknown_and_neither_proved_nor_refuted() {
    let [rises, falls] = ["<+", ">+"].map(|regex| constraint(Feature::Count, regex));
    let both = WeightedAutomaton::product(&[rises.automaton(), falls.automaton()]).unwrap();
    let formula = Formula::new([Atom::equal(Vector::new(&[0, 1, -1]), 0)]);
    assert_eq!(decide(&both, &formula), Verdict::Unknown(None));
}
