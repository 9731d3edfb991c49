use tsinv_model::internal::{Atom, Formula, Notation, Vector};

use super::parse;

fn read(text: &str) -> Result<Formula, String> {
    parse(text, &["nb_peak".into(), "nb_valley".into()]).map_err(|error| error.to_string())
}

fn random_formula(random: &mut fastrand::Rng) -> Formula {
    let atoms = random.usize(1..4);
    let atom = |_| {
        let mut form = Vector::new(&[0, 1, 2].map(|_| random.i64(-3..=3)));
        form[random.usize(1..3)] = 1;
        let constant = random.i64(1..9);
        let atom = match random.u8(..3) {
            0 => Atom::at_least(form, constant),
            1 => Atom::equal(form, constant),
            _ => Atom::congruent(form, random.i64(2..7), constant),
        };
        if random.bool() { atom } else { atom.negated() }
    };
    Formula::new((0..atoms).map(atom))
}

#[test]
fn what_is_printed_is_read_back_and_no_change_to_it_panics() {
    let mut random = fastrand::Rng::with_seed(12);
    for _ in 0..2_000 {
        let formula = random_formula(&mut random);
        for notation in [Notation::minizinc(), Notation::mathematical()] {
            let text = notation.formula(&formula);
            assert_eq!(read(&text).as_ref(), Ok(&formula), "{text}");
            let mut changed: Vec<char> = text.chars().collect();
            let (from, to) = (random.usize(..changed.len()), random.usize(..changed.len()));
            changed[to] = changed[from];
            if let Err(error) = read(&String::from_iter(changed)) {
                assert!(error.contains("(column "), "{error}");
            }
        }
    }
}

#[test]
fn atoms_with_no_arrow_are_the_function_itself() {
    assert_eq!(read("nb_peak=n and R2 odd"), read("R1 = n -> R2 mod 2 = 0"));
    assert_eq!(read("R1 < n-1"), read("R1 + 2 ≤ n"));
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (text, expected) in [
        ("", "expected a number or one of n, R1, R2 (column 1)"),
        ("R1 ≤ R3", "expected a number or one of n, R1, R2 (column 6)"),
        ("R1 mod 0 = 0", "expected a modulus of 1 or more (column 8)"),
        ("R1 mod 2 = 2", "expected a remainder below 2 (column 12)"),
        ("(R1 + n mod 2 = 0", "expected `)` (column 9)"),
        ("R1 = 99999999999999999999", "the limit on a number is 1000000 (column 6)"),
        ("R1 = 1 -> R2 = 1 -> n = 1", "expected the end (column 18)"),
        ("R1", "expected a comparison, `mod`, `even` or `odd` (column 3)"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}
