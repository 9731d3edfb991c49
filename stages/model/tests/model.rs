//! The parser, the normal form of formulas and the integer procedure, each against brute force.

use fastrand::Rng;
use tsinv_model::{
    Atom, Budget, Constraint, Definition, Feature, Formula, Kind, LinearSet, Pattern, Query,
    Relation, Vector, series_of, signature_of,
};

fn compile(regex: &str, before: u32) -> Result<[u8; 32], String> {
    let definition =
        Definition::Pattern(Feature::Width, Pattern { regex: regex.into(), before, after: 0 });
    Constraint::new("c", definition).map(|c| c.fingerprint()).map_err(|error| error.to_string())
}

#[test]
fn expressions_are_accepted_as_they_are_pasted() {
    for spelling in
        ["< = * > ( < | ε )", "<=*>(<|)", "'<=*><?'", " “<={0,}>[<]{,1}” ", "`(<>|<=+>)<{0,1}'"]
    {
        assert_eq!(compile(spelling, 0), compile("<=*><?", 0), "{spelling}");
    }
    assert_ne!(compile("<=+><?", 0), compile("<=*><?", 0));
}

#[test]
fn a_bad_expression_is_refused_with_the_reason() {
    assert_eq!(
        compile("<(= >", 0).unwrap_err(),
        "this `(` is never closed (column 2)\n    <(= >\n     ^"
    );
    let (long, deep) = ("<".repeat(1001), format!("{}<{}", "(".repeat(65), ")".repeat(65)));
    for (regex, reason) in [
        ("<)", "closes nothing (column 2)"),
        ("<|*", "`*` has nothing to repeat (column 3)"),
        ("<a", "unexpected 'a'"),
        ("[]", "expected `<`, `=` or `>`"),
        ("<{3,2}", "at least 3 and at most 2"),
        ("<{3", "a repetition is written"),
        ("<{99999999999999999999}", "the limit is 100000"),
        ("<*", "matches the empty word"),
        ("", "matches the empty word"),
        (&long, "1001 characters; the limit is 1000"),
        (&deep, "nested 65 deep; the limit is 64"),
        ("((<{99}){99}){99}", "more than 100000 states"),
        ("[<>]*<[<>]{20}", "which is the limit"),
    ] {
        let refusal = compile(regex, 0).unwrap_err();
        assert!(refusal.contains(reason), "{regex}: {refusal}");
    }
    assert!(compile("<>", 4).unwrap_err().contains("the negative width -1"));
    assert!(compile("<>", 3).is_ok());
}

#[test]
fn damaged_expressions_get_a_result_or_a_message() {
    let symbols: Vec<char> = "<<==>>()[]{}|*+?,12ε '\"\u{0}é".chars().collect();
    let outcomes = (0..5000).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        compile(
            &(0..rng.usize(..8)).map(|_| symbols[rng.usize(..symbols.len())]).collect::<String>(),
            0,
        )
    });
    let (accepted, refused): (Vec<_>, Vec<_>) = outcomes.partition(Result::is_ok);
    assert!(accepted.len() > 100 && refused.into_iter().all(|why| !why.unwrap_err().is_empty()));
}

#[test]
fn the_series_of_a_word_has_that_signature() {
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let word: Vec<u8> = (0..rng.usize(..12)).map(|_| rng.u8(..3)).collect();
        assert_eq!(signature_of(&series_of(&word)), word);
    }
}

fn statement(rng: &mut Rng) -> (Vector, Relation) {
    let size = rng.i64(1..=7);
    let form =
        Vector::new(&[0; 3].map(|_| if rng.u8(..3) == 0 { 0 } else { rng.i64(-size..=size) }));
    let (constant, modulus) = (rng.i64(-12..=12), rng.i64(2..=6));
    let residue = rng.i64(0..modulus);
    let relation = match rng.u8(..9) {
        0..=2 => Relation::AtLeast(constant),
        3 | 4 => Relation::AtMost(constant),
        5 => Relation::Equal(constant),
        6 => Relation::NotEqual(constant),
        7 => Relation::Congruent { modulus, residue },
        _ => Relation::Incongruent { modulus, residue },
    };
    (form, relation)
}

fn cube(side: i64) -> impl Iterator<Item = Vector> {
    (1..=side).flat_map(move |n| {
        (0..=side).flat_map(move |a| (0..=side).map(move |b| Vector::new(&[n, a, b])))
    })
}

#[test]
fn normal_forms_keep_the_meaning() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let mut statements: Vec<_> = (0..rng.usize(1..3)).map(|_| statement(rng)).collect();
        statements.push((statements[0].0 * rng.i64(-2..=2), statement(rng).1));
        let formula =
            Formula::new(statements.iter().map(|&(form, relation)| Atom::new(form, relation)));
        assert_eq!(formula.embed(&[1, 0]).embed(&[1, 0]), formula);
        for point in cube(5) {
            let expected =
                statements.iter().all(|(form, relation)| relation.holds(form.dot(point)));
            assert_eq!(formula.excludes(point), expected, "{statements:?}");
            assert_eq!(
                formula.guards().iter().all(|g| g.holds(point))
                    && !formula.conclusion().holds(point),
                expected
            );
        }
    }
}

#[test]
fn a_query_has_a_point_exactly_when_brute_force_finds_one() {
    let mut empty = 0;
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let mut atoms = |most: usize| -> Vec<Atom> {
            (0..rng.usize(1..=most))
                .map(|_| statement(rng))
                .map(|(form, relation)| Atom::new(form, relation))
                .collect()
        };
        let (required, forbidden) = (atoms(5), [atoms(3), atoms(3), atoms(2)]);
        let all = |atoms: &[Atom], point| atoms.iter().all(|atom| atom.holds(point));
        let fits = |&point: &Vector| {
            all(&required, point) && !forbidden.iter().any(|atoms| all(atoms, point))
        };
        let expected = cube(10).find(fits);
        empty += usize::from(expected.is_none());

        let query = Query::new(2).require(&required).forbid(&forbidden);
        let anywhere = query.any_point(&mut Budget::new(1 << 28)).unwrap();
        assert!(anywhere.map_or(expected.is_none(), |point| fits(&point)), "seed {seed}");
        let bounded = query.require(&[0, 1, 2].map(|axis| Atom::at_most(Vector::unit(axis), 10)));
        let shortest = bounded.shortest_point(&mut Budget::new(1 << 28)).unwrap();
        assert_eq!(shortest.map(|point| point[0]), expected.map(|point| point[0]), "seed {seed}");
        assert!(shortest.iter().all(fits));
    }
    assert!((1000..5000).contains(&empty), "{empty} empty cases");
}

#[test]
fn the_atoms_of_a_linear_set_hold_at_exactly_its_points() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(..=3);
        let mut vector = || Vector::new(&[rng.i64(1..4), rng.i64(0..3), rng.i64(0..3)]);
        let set = LinearSet { base: vector(), periods: (0..count).map(|_| vector()).collect() };
        let Some(atoms) = set.atoms() else { continue };
        let mut reached = std::collections::BTreeSet::from([set.base]);
        for point in cube(8) {
            if set.periods.iter().any(|&period| reached.contains(&(point - period))) {
                reached.insert(point);
            }
            assert_eq!(
                atoms.iter().all(|atom| atom.holds(point)),
                reached.contains(&point),
                "{set:?}"
            );
            assert_eq!(set.counts(point).is_some(), reached.contains(&point), "{set:?}");
        }
    }
}

#[test]
fn a_formula_has_a_kind_a_text_and_a_stable_id() {
    let (n, a, b) = (Vector::LENGTH, Vector::unit(1), Vector::unit(2));
    let sum = Formula::new([Atom::at_least((a + b - n) * 2, -3), Atom::at_least(n, 2)]);
    assert_eq!(
        (sum.to_string().as_str(), sum.kind()),
        ("n >= 2 -> R1 + R2 <= n - 2", Kind::Conditional)
    );
    assert_eq!(sum.id(&["nb_peak", "nb_valley"]), "0dc7b05b3d0cdb34");
    let odd = Formula::new([Atom::congruent(-a, 2, 1), Atom::equal(a - b, 0)]);
    assert_eq!(
        (odd.to_string().as_str(), odd.kind()),
        ("R2 = R1 -> R1 mod 2 = 0", Kind::NonLinear)
    );
    assert_eq!(Formula::implication(&[], Atom::equal(b, 0)).kind(), Kind::Linear);
}

#[test]
fn large_moduli_keep_their_points_and_need_no_large_numbers() {
    let classes = [([3, 71, 140], 199), ([88, 5, 17], 201), ([1, 100, 57], 197)];
    for planted in [[900, 40, 333], [5, 0, 1], [100_000, 7, 99_999]].map(|p| Vector::new(&p)) {
        let atoms = classes.map(|(form, modulus)| {
            Atom::congruent(Vector::new(&form), modulus, Vector::new(&form).dot(planted))
        });
        let (query, budget) = (Query::new(2).require(&atoms), &mut Budget::for_automaton());
        let found = query.any_point(budget).unwrap().unwrap();
        assert!(atoms.iter().all(|atom| atom.holds(found)) && found.norm() < 1_000_000);
        let pinned = [0, 1, 2].map(|axis| Atom::equal(Vector::unit(axis), planted[axis]));
        assert_eq!(query.require(&pinned).any_point(budget), Ok(Some(planted)));
    }
}

#[test]
fn a_congruence_stays_as_it_is_when_it_is_made_again() {
    let mut random = fastrand::Rng::with_seed(73);
    for _ in 0..2000 {
        let (modulus, residue) = (random.i64(2..400), random.i64(0..400));
        let form = Vector::new(&[random.i64(-3..4), random.i64(-400..400), random.i64(0..2)]);
        let atom = Atom::congruent(form, modulus, residue);
        assert_eq!(Atom::new(atom.form(), atom.relation()), atom);
        let point = Vector::new(&[random.i64(1..99), random.i64(0..999), random.i64(0..999)]);
        assert!(Atom::congruent(form, modulus, form.dot(point)).holds(point));
        assert_eq!(atom.holds(point), (form.dot(point) - residue) % modulus == 0);
    }
}
