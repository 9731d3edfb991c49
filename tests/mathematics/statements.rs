//! Users' statements: verdicts against the definitions, and certificates that must be refused.

use std::collections::BTreeSet;

use tsinv::internal::config::{Config, GivenArgs};
use tsinv_checker::{Flaw, Reason, check_statement};
use tsinv_model::internal::statement::{Certificate, Inference, Polynomial, Subject, Summand};
use tsinv_model::internal::{Atom, Form, Letter, Linear, Statement, Step, WeightedAutomaton};
use tsinv_synthesis::internal::decide::{Decision, Effort, certify, decide};

use crate::naive::words;

/// The letters a, b, c, ... stand for the `names`.
fn subject(config: &str, names: &[&str]) -> Subject {
    let config = Config::parse("test.toml", config, &GivenArgs::default()).unwrap();
    let constraints = names.iter().map(|name| config.constraint(name).unwrap()).collect();
    Subject::new(&config.given, constraints).unwrap()
}

fn read(text: &str) -> Statement {
    Statement::parse(text, |name| Ok(usize::from(name.as_bytes()[0] - b'a') + 1)).unwrap()
}

/// The distinct points of all words of up to this many `letters`, by the definitions.
fn points(subject: &Subject, letters: usize) -> Vec<Vec<i64>> {
    let all = (0..=letters).flat_map(|length| words(subject.alphabet().names().len(), length));
    let mut points = Vec::from_iter(all.filter_map(|word| subject.point(&word)));
    points.sort();
    points.dedup();
    points
}

fn path_weights(automaton: &WeightedAutomaton<Form>, word: &[Letter]) -> BTreeSet<Form> {
    let mut paths = automaton.initial().to_vec();
    for &letter in word {
        let onward = |(state, weight): &(usize, Form)| {
            let arcs = automaton.arcs_on(*state, letter);
            Vec::from_iter(arcs.map(|arc| (arc.to, weight.plus(&arc.weight))))
        };
        paths = paths.iter().flat_map(onward).collect();
    }
    paths.iter().filter_map(|(state, it)| Some(it.plus(automaton.ending(*state)?))).collect()
}

fn random_number(random: &mut fastrand::Rng, depth: usize) -> String {
    let choice = random.usize(..if depth == 0 { 5 } else { 16 });
    if choice < 5 {
        return ["n", "a", "b", "c", &random.i64(-2..5).to_string()][choice].into();
    }
    let (x, y) = (random_number(random, depth - 1), random_number(random, depth - 1));
    match choice {
        5 => format!("min({x}, {y})"),
        6 => format!("max({x}, abs({y}))"),
        7 => format!("if {} then {x} else {y} endif", random_condition(random, depth - 1)),
        8 => format!("⌊({x})/({y})⌋"),
        9 => format!("({x} div {})", random.choice([-2, 2, 3]).unwrap()),
        _ => format!("({x} {} {y})", ["+", "-", "*", "div", "mod", "+"][choice - 10]),
    }
}

fn random_condition(random: &mut fastrand::Rng, depth: usize) -> String {
    if depth > 0 && random.u8(..3) == 0 {
        let (x, y) = (random_condition(random, depth - 1), random_condition(random, depth - 1));
        return format!("({x} {} {y})", random.choice(["/\\", "\\/", "->", "<->"]).unwrap());
    }
    let (x, y) = (random_number(random, depth), random_number(random, depth));
    format!("{x} {} {y}", random.choice(["<", "<=", "=", "!=", ">="]).unwrap())
}

/// The search for a proof is asked alone, so that short series cannot hide a fault of the rules.
#[test]
fn a_random_statement_is_certified_only_if_no_short_series_breaks_it() {
    let mut random = fastrand::Rng::with_seed(23);
    for (config, names, letters) in [
        ("", ["nb_peak", "sum_width_zigzag", "nb_steady"], 7),
        ("", ["nb_peak", "max_width_peak", "min_width_peak"], 8),
        ("", ["max_width_plateau", "max_width_peak", "nb_plateau"], 7),
        ("values = [-1, 1]", ["total", "min_surf_valley", "max_max_peak"], 7),
        ("values = [0, 1]\nrules = ['min_width_on >= 2']", ["nb_on", "max_width_on", "nb_off"], 11),
    ] {
        let subject = subject(config, &names);
        let (points, mut proved, mut true_ones) = (points(&subject, letters), 0, 0);
        for _ in 0..100 {
            let text = random_condition(&mut random, 2);
            for text in [format!("not ({text})"), text] {
                let statement = read(&text);
                let holds = points.iter().all(|point| statement.holds(point) == Ok(true));
                true_ones += usize::from(holds);
                if let Some(proof) = certify(&subject, &statement, &Effort::SMALL, None) {
                    assert!(holds, "{text} on {names:?}");
                    assert_eq!(check_statement(&subject, &statement, &proof).err(), None, "{text}");
                    proved += 1;
                }
            }
        }
        assert!(proved >= 15 && proved * 4 >= true_ones * 3, "{proved} of {true_ones}, {names:?}");
    }
}

#[test]
fn a_counter_example_among_short_series_is_a_shortest() {
    let subject = subject("", &["max_width_peak", "min_width_zigzag", "nb_plain"]);
    let (points, mut random) = (points(&subject, 7), fastrand::Rng::with_seed(5));
    for _ in 0..60 {
        let point = random.choice(&points).unwrap();
        let statement =
            read(&format!("a != {} \\/ b != {} \\/ c != {}", point[1], point[2], point[3]));
        let shortest = points.iter().find(|point| statement.holds(point) == Ok(false)).unwrap();
        let Decision::Refuted(word) = decide(&subject, &statement, None) else {
            panic!("{point:?}")
        };
        assert_eq!(subject.point(&word).unwrap()[1..], point[1..]);
        assert!(word.len() as i64 <= shortest[0] + 1, "{word:?} for {shortest:?}");
    }
}

/// Every series must have a path whose lead the checker's bound admits, or a proof could lose it.
#[test]
fn the_lead_of_two_extremes_loses_no_series() {
    let widths = ["max_width_plateau", "min_width_peak", "max_width_zigzag", "min_width_inflexion"];
    let surfs = ["min_surf_valley", "max_surf_decreasing", "max_width_on", "min_surf_steady"];
    for (config, names, letters) in [("", widths, 6), ("values = [-1, 1]", surfs, 5)] {
        for (own, other) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))).filter(|(i, j)| i != j)
        {
            let plain = subject(config, &[names[own], names[other]]);
            let subject = plain.with_lead([1, 2]).unwrap();
            let (automaton, floors) = (subject.automaton().unwrap(), subject.floors().unwrap());
            for word in (0..=letters).flat_map(|length| words(3, length)) {
                let Some(point) = subject.point(&word) else { continue };
                let mut ends = (path_weights(automaton, &word).into_iter())
                    .map(|it| Vec::from_iter((0..=subject.results()).map(|i| it[i])));
                let is_admitted = |end: &[i64]| floors.iter().all(|it| it.at(end).unwrap() >= 0);
                let has_path = ends.any(|end| end.starts_with(&point) && is_admitted(&end));
                assert!(has_path, "{} and {} on {word:?}", names[own], names[other]);
            }
        }
    }
}

#[test]
fn a_lead_proves_that_one_match_lies_in_another_and_not_the_converse() {
    let subject = subject("", &["max_width_plateau", "max_width_peak"]);
    let proof = certify(&subject, &read("a <= b"), &Effort::SMALL, None).unwrap();
    let flaw = |text, proof: &[Inference]| check_statement(&subject, &read(text), proof).err();
    assert_eq!((&proof[0], flaw("a <= b", &proof)), (&Inference::Lead([1, 2]), None));
    let starting = |first: &[Inference]| [first, &proof[1..]].concat();
    for (text, mutant) in [
        ("b <= a", proof.clone()),
        ("a < b", proof.clone()),
        ("a <= b", starting(&[])),
        ("a <= b", starting(&[Inference::Lead([2, 1])])),
    ] {
        assert_eq!(flaw(text, &mutant).unwrap().1, Flaw::AtomNotImplied, "{text}");
    }
    for extremes in [[1, 1], [1, 3], [0, 9]] {
        let mutant = starting(&[Inference::Lead(extremes)]);
        assert_eq!(flaw("a <= b", &mutant), Some((1, Flaw::NoSuchLead)));
    }
    let twice = starting(&[Inference::Lead([1, 2]), Inference::Lead([2, 1])]);
    assert_eq!(flaw("a <= b", &twice), Some((2, Flaw::NoSuchLead)));
}

#[test]
fn a_bound_on_an_extreme_keeps_just_the_series_that_obey_it() {
    let widths = ["max_width_zigzag", "min_width_inflexion", "max_width_peak", "min_width_plain"];
    let runs = ["max_width_on", "min_width_off", "min_width_peak", "max_width_steady_sequence"];
    for (config, names) in [("", widths), ("values = [0, 2]", runs)] {
        let subject = subject(config, &names);
        for (axis, bound) in (1..=4).flat_map(|axis| (0..5).map(move |bound| (axis, bound))) {
            let sides = [Atom::at_least, Atom::at_most].map(|side| side(Form::unit(axis), bound));
            let side = usize::from(names[axis - 1].starts_with("max"));
            assert!(subject.every_match(&sides[1 - side]).is_none());
            let kept = subject.every_match(&sides[side]).unwrap().words(3).unwrap();
            for word in (0..=6).flat_map(|length| words(3, length)) {
                let Some(point) = subject.point(&word) else { continue };
                let has_no_match = point[axis] == point[0] + 1;
                let obeys = has_no_match || sides[side].parts().1.holds(point[axis]);
                assert_eq!(kept.accepts(&word), obeys, "{:?} on {word:?}", sides[side]);
            }
        }
    }
}

#[test]
fn the_rule_every_needs_a_bound_that_follows_and_that_binds_each_match() {
    let subject = subject("", &["min_width_plain", "nb_gorge"]);
    let (text, wide) = ("a >= 2 -> b <= 0", Atom::at_least(Form::unit(1), 2));
    let proof = certify(&subject, &read(text), &Effort::SMALL, None).unwrap();
    let flaw = |text, proof: &[Inference]| check_statement(&subject, &read(text), proof).err();
    assert_eq!((&proof[0], flaw(text, &proof)), (&Inference::Every(wide), None));
    assert_eq!(flaw("a >= 1 -> b <= 0", &proof), Some((1, Flaw::AtomNotImplied)));
    assert_eq!(flaw(text, &proof[1..]).unwrap().1, Flaw::CasesLeft);
    let (narrowest, count) = (Form::unit(1), Form::unit(2));
    for atom in [
        Atom::at_most(narrowest.clone(), 9),
        Atom::at_least(narrowest.plus(&count), 2),
        Atom::at_least(narrowest, i64::MIN + 1),
        Atom::at_least(count, 1),
        Atom::at_least(Form::unit(9), 1),
    ] {
        assert_eq!(flaw(text, &[Inference::Every(atom)]), Some((1, Flaw::NoBoundOnMatches)));
    }
}

#[test]
fn the_rule_visits_loses_no_path_and_leaves_both_parts_open() {
    let subject = subject("", &["max_width_increasing_sequence", "max_width_peak"]);
    let text = "b >= 1 /\\ b <= a - 2 -> a + b <= n - 1";
    let proof = certify(&subject, &read(text), &Effort::SMALL, None).unwrap();
    let flaw = |text, proof: &[Inference]| check_statement(&subject, &read(text), proof).err();
    assert_eq!(flaw(text, &proof), None);
    assert_eq!(flaw(text, &proof[..proof.len() - 1]).unwrap().1, Flaw::CasesLeft);
    let too_tight = "b >= 1 /\\ b <= a - 1 -> a + b <= n - 1";
    assert_eq!(flaw(too_tight, &proof).unwrap().1, Flaw::AtomNotImplied);
    assert_eq!(flaw(text, &[Inference::Visits(Form::unit(9))]), Some((1, Flaw::NoSuchResult)));

    let place = proof.iter().position(|it| matches!(it, Inference::Visits(_))).unwrap();
    let without = [&proof[..place], &proof[place + 1..]].concat();
    assert_eq!(flaw(text, &without).unwrap().1, Flaw::Step(Reason::NegativeCycle));

    let (whole, Inference::Visits(form)) = (subject.automaton().unwrap(), &proof[place]) else {
        unreachable!()
    };
    let parts = whole.divided_by_falls(form).unwrap();
    for word in (0..=6).flat_map(|length| words(3, length)) {
        let divided = parts.iter().flat_map(|part| path_weights(part, &word));
        assert_eq!(BTreeSet::from_iter(divided), path_weights(whole, &word), "{word:?}");
    }
}

/// A subject, a true statement that needs each rule, and its certificate.
fn proved() -> (Subject, &'static str, Certificate) {
    let (subject, text) = (subject("", &["nb_peak", "min_width_peak"]), "a * (b + 1) <= n - 1");
    let certificate = certify(&subject, &read(text), &Effort::SMALL, None).unwrap();
    assert!(check_statement(&subject, &read(text), &certificate).is_ok());
    (subject, text, certificate)
}

#[test]
fn each_mutant_of_a_certificate_is_refused_for_its_reason() {
    type Mutation = fn(&mut Inference) -> Option<()>;
    fn summands(inference: &mut Inference) -> Option<&mut Vec<Summand>> {
        if let Inference::Sum(summands) = inference { Some(summands) } else { None }
    }
    fn narrowing(inference: &mut Inference) -> Option<(&mut Vec<Atom<Form>>, &mut Step<Form>)> {
        if let Inference::Narrow(atoms, step) = inference { Some((atoms, step)) } else { None }
    }
    let mutations: [(Mutation, Flaw); 9] = [
        (
            |it| matches!(it, Inference::Cases(_)).then(|| *it = Inference::Cases(9)),
            Flaw::NoSuchChoice,
        ),
        (|it| matches!(it, Inference::Cases(_)).then(|| *it = Inference::Empty), Flaw::NotEmpty),
        (|it| summands(it).map(|sum| sum[0].multiple *= -1), Flaw::NegativeMultiple),
        (|it| summands(it).map(|sum| sum[0].multiple += 1), Flaw::SumNotNegative),
        (|it| summands(it).map(Vec::clear), Flaw::SumNotNegative),
        (
            |it| summands(it).map(|sum| sum[0].factors[0] = sum[0].factors[0].shifted(-1).unwrap()),
            Flaw::NotAFact,
        ),
        (
            |it| narrowing(it).map(|(atoms, _)| atoms.push(Atom::at_least(Form::unit(0), 1000))),
            Flaw::AtomNotImplied,
        ),
        (
            |it| narrowing(it).map(|(_, step)| *step = Step::Residue(Form::unit(1), 2)),
            Flaw::Step(Reason::NoSuchAtom),
        ),
        (
            |it| narrowing(it).map(|(_, step)| *step = Step::Lemmas(Vec::new())),
            Flaw::Step(Reason::Malformed("it may cite no lemma")),
        ),
    ];
    let (subject, text, certificate) = proved();
    let check = |proof: &[Inference]| check_statement(&subject, &read(text), proof).unwrap_err();
    for (mutation, flaw) in mutations {
        let mut mutant = certificate.clone();
        let place = mutant.iter_mut().position(|inference| mutation(inference).is_some()).unwrap();
        assert_eq!(check(&mutant), (place + 1, flaw));
    }
    let length = certificate.len();
    assert_eq!(check(&certificate[..length - 1]), (length - 1, Flaw::CasesLeft));
    assert_eq!(
        check(&[&certificate[..], &[Inference::Empty]].concat()),
        (length + 1, Flaw::NoCaseLeft)
    );
    assert_eq!(check(&[]), (1, Flaw::CasesLeft));
}

#[test]
fn a_certificate_proves_no_false_neighbour_of_its_statement() {
    let (subject, _, certificate) = proved();
    for text in ["a * (b + 1) <= n - 2", "a * (b + 2) <= n - 1", "(a + 1) * b <= n"] {
        assert!(matches!(decide(&subject, &read(text), None), Decision::Refuted(_)));
        assert!(check_statement(&subject, &read(text), &certificate).is_err(), "{text}");
    }
    // Neither does it for the widest peak, whose tie goes the other way.
    let widest = self::subject("", &["nb_peak", "max_width_peak"]);
    assert!(check_statement(&widest, &read("a * (b + 1) <= n - 1"), &certificate).is_err());
}

#[test]
fn both_sides_of_a_split_must_be_closed() {
    let subject = subject("", &["nb_peak"]);
    let split = Inference::Split(Polynomial::variable(1).unwrap());
    let check =
        |proof: &[Inference]| check_statement(&subject, &read("a <= 3"), proof).unwrap_err();
    assert_eq!(check(&[split.clone(), Inference::Empty]), (2, Flaw::CasesLeft));
    assert_eq!(check(&[split, Inference::Empty, Inference::Empty]), (3, Flaw::NotEmpty));
}

/// On an arc such a variable would weigh 0, and `n div 2 >= 1` would seem to hold of no series.
#[test]
fn an_automaton_is_not_narrowed_by_an_auxiliary_variable() {
    let (subject, quotient) = (subject("", &[]), Form::unit(1));
    let narrow =
        Inference::Narrow(vec![Atom::at_least(quotient.clone(), 1)], Step::Slack(quotient));
    let (_, flaw) = check_statement(&subject, &read("n div 2 <= 0"), &[narrow]).unwrap_err();
    assert!(flaw.to_string().contains("a result that its job does not have"), "{flaw}");
}
