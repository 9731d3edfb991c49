//! A proof for each rule to accept, and its near misses.

use tsinv_model::internal::Relation::{AtLeast, AtMost, Congruent, Equal};
use tsinv_model::internal::{Atom, Form, Linear, Relation, Vector, WeightedAutomaton};

use tsinv_checker::suffixes::Least::{Impossible, Unbounded, Value};
use tsinv_checker::suffixes::{
    Bound, Class, Flaw, Passage, check_bound, check_costs, check_ways, lower_bound, reduced_costs,
};

const R1: Vector = Vector::unit(1);
const ONE: Vector = Vector([1, 1, 0, 0, 0]);

/// Counts the ones in a word of zeros and ones. With two `states`, it also knows the last letter.
fn ones(states: usize) -> WeightedAutomaton {
    let automaton = WeightedAutomaton::build([(0, Vector::ZERO)], |_, arcs| {
        arcs.extend([(0, 0, Vector::LENGTH), (1, states.saturating_sub(1), ONE)]);
        Ok(Some(Vector::ZERO))
    });
    automaton.unwrap()
}

fn class(known: Relation, least: i64, longer: [usize; 2]) -> Class {
    let mut class = Class::new(0, vec![known]);
    (class.least, class.longer) = (Value(least), longer.into());
    class
}

/// The example in the note on the rule `bound`.
fn example() -> (Bound, Vec<Class>) {
    let guards = vec![Atom::at_most(R1, 0)];
    let bound = Bound::new(guards, Vector::new(&[1, -1]), vec![Value(1), Impossible]);
    (bound, vec![class(Equal(0), 0, [0, 1]), class(AtLeast(1), 0, [1, 1])])
}

#[test]
fn a_bound_is_accepted_and_its_mutants_are_not() {
    type Mutation = fn(&mut Bound, &mut Vec<Class>);
    let misfit = Flaw::Malformed("the bound or a class does not fit the automaton");
    let mutants: [(Mutation, Result<(), Flaw>); 15] = [
        (|_, _| {}, Ok(())),
        (|bound, _| bound.least = vec![Value(0), Unbounded], Ok(())),
        (|bound, _| bound.least[0] = Value(2), Err(Flaw::TooStrong(0))),
        (|bound, _| bound.least[0] = Impossible, Err(Flaw::TooStrong(0))),
        (|bound, _| bound.guards[0] = Atom::at_most(R1, 1), Err(Flaw::TooStrong(1))),
        (|bound, _| bound.form = Vector::new(&[1, -2]), Err(Flaw::ArcLeftOut(1))),
        (|_, classes| classes[0].least = Unbounded, Err(Flaw::TooStrong(0))),
        (|_, classes| classes[0].least = Value(1), Err(Flaw::EndingLeftOut(0))),
        (|_, classes| classes.clear(), Err(Flaw::EndingLeftOut(0))),
        (|_, classes| classes[1].least = Impossible, Err(Flaw::ArcLeftOut(1))),
        (|_, classes| classes[1].values = vec![AtLeast(2)], Err(Flaw::ArcLeftOut(1))),
        (|_, classes| classes[1].values = vec![AtMost(1)], Err(Flaw::ArcLeftOut(1))),
        (|_, classes| classes[0].longer = vec![0, 0], Err(Flaw::ArcLeftOut(1))),
        (|_, classes| classes[0].longer = vec![0], Err(misfit)),
        (|bound, _| bound.form = Vector::new(&[i64::MAX, 1]), Err(Flaw::Overflow)),
    ];
    for (number, (mutate, verdict)) in mutants.into_iter().enumerate() {
        let (mut bound, mut classes) = example();
        mutate(&mut bound, &mut classes);
        assert_eq!(check_bound(&ones(1), &bound, &classes), verdict, "mutant {number}");
    }
}

#[test]
fn a_residue_decides_only_a_guard_with_its_modulus() {
    // An odd number of ones is at least 1.
    let classes = [(0, [0, 1]), (1, [1, 0])]
        .map(|(residue, longer)| class(Congruent { modulus: 2, residue }, residue, longer));
    let under =
        |guard| check_bound(&ones(1), &Bound::new(vec![guard], R1, vec![Value(1); 2]), &classes);
    assert_eq!(under(Atom::congruent(R1, 2, 1)), Ok(()));
    assert_eq!(under(Atom::congruent(R1, 2, 0)), Err(Flaw::TooStrong(0)));
    assert_eq!(under(Atom::congruent(R1, 3, 1)), Err(Flaw::TooStrong(0)));
}

#[test]
fn a_way_must_be_the_weight_of_a_prefix() {
    assert_eq!(check_ways(&ones(2), &[Vector::ZERO, ONE]), Ok(()));
    assert_eq!(check_ways(&ones(2), &[Vector::ZERO, Vector::LENGTH]), Err(Flaw::NoWay(1)));
    assert_eq!(check_ways(&ones(2), &[R1, ONE + R1]), Err(Flaw::NoWay(0)));
}

#[test]
fn costs_must_add_up_and_never_fall() {
    // The first arc earns a result that the second pays for, with n - 2·R1 as the form.
    let passages = [
        Passage::new(None, Some(0), 0, &[0]),
        Passage::new(Some(0), Some(1), 1, &[1]),
        Passage::new(Some(1), Some(0), 1, &[0]),
        Passage::new(Some(0), None, 0, &[0]),
    ];
    let check = |form: [i64; 2], costs: [i64; 4], potentials: [i64; 2]| {
        check_costs(&passages, &form, &costs, &potentials)
    };
    assert_eq!(check([1, -2], [0, 0, 0, 0], [0, 1]), Ok(()));
    assert_eq!(check([1, -2], [0, 0, 1, 0], [0, 1]), Err(Flaw::WrongCost(2)));
    assert_eq!(check([1, -3], [0, 0, 0, 0], [0, 1]), Err(Flaw::WrongCost(1)));
    assert_eq!(check([1, -2], [0, -1, 1, 0], [0, 0]), Err(Flaw::NegativeCost(1)));
    assert_eq!(check([1, -2], [1, 0, 0, -1], [1, 2]), Err(Flaw::NegativeCost(3)));
}

#[test]
fn potentials_give_a_lower_bound_only_if_no_cost_is_negative() {
    let ones = ones(2).map(|weight, _| Form::from_slice(&weight.0));
    let zeros = Form::from_slice(&[1, -1]);
    assert_eq!(reduced_costs(&ones, &zeros, &[0, 0]), Ok(vec![0, 1, 0, 1, 0, 0, 0]));
    assert_eq!(lower_bound(&ones, &zeros, &[-1, -1]), Ok(Some(-1)));
    // Raising every potential would prove 1, but an ending then costs -1.
    assert_eq!(lower_bound(&ones, &zeros, &[1, 1]), Err(Flaw::NegativeCost(5)));
    assert_eq!(
        lower_bound(&ones, &Form::from_slice(&[1, -2]), &[0, 0]),
        Err(Flaw::NegativeCost(2))
    );
}
