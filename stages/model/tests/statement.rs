//! Reading statements, and their meaning.

use tsinv_model::internal::statement::{MAX_CHARACTERS, MAX_NESTING};
use tsinv_model::internal::{Atom, Formula, Limit, Notation, Statement, Vector};

fn read(text: &str) -> Result<Statement, String> {
    let axis_of = |name: &str| match name {
        "R1" => Ok(1),
        "R2" => Ok(2),
        _ => Err(format!("no `{name}`")),
    };
    Statement::parse(text, axis_of).map_err(|error| error.to_string())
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
        let point = Vector::new(&[0; 3].map(|_| random.i64(-4..12)));
        assert_eq!(Statement::from(&formula).holds(&point.0), Ok(!formula.excludes(point)));
        for notation in [Notation::minizinc(), Notation::mathematical()] {
            let text = notation.formula(&formula);
            assert_eq!(read(&text).unwrap().as_invariant().as_ref(), Some(&formula), "{text}");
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
fn atoms_have_several_spellings() {
    let invariant = |text| read(text).unwrap().as_invariant();
    let conjunction = read("R1=n and R2 odd").unwrap().as_conjunction();
    assert_eq!(conjunction.unwrap(), invariant("R1 = n -> R2 mod 2 = 0").unwrap());
    assert_eq!(invariant("R1 < n-1").unwrap(), invariant("R1 + 2 ≤ n").unwrap());
    assert_eq!(invariant("n - R1 mod 3 = 1").unwrap(), invariant("(n - R1) mod 3 = 1").unwrap());
    assert_eq!(invariant("R1 * R2 <= n"), None);
}

#[test]
fn the_meaning_is_that_of_minizinc() {
    for text in [
        "-7 div 2 = -3 /\\ -7 mod 2 = -1 /\\ 7 div -2 = -3 /\\ 7 mod -2 = 1",
        "⌊-7/2⌋ = -4 ∧ ⌈7/2⌉ = 4 ∧ ⌊(n − 1)/2⌋ = 4 ∧ R2 odd",
        "1 + 2 * 3 - 4 - 1 = 2 /\\ 2 * 7 div 4 * 3 = 9 /\\ 12 div 2 div 3 = 2",
        "not (false -> false -> false)",
        "true \\/ true /\\ false",
        "not (false <-> false \\/ true) /\\ (true <- false) /\\ (true xor false)",
        "not n = 3 /\\ not false",
        "not (n div R1 = 0) /\\ not (n div R1 != 0) /\\ not (max(1, n mod R1) >= 1)",
        "if R1 = 0 then 5 else n div R1 endif = 5",
        "if n < 3 then false elseif n < 10 then true else false endif",
        "min(n, 4) + max([R1, R2, 2]) + abs(R2) + bool2int(n > 1) + (n > 2) = 11",
    ] {
        assert_eq!(read(text).unwrap().holds(&[9, 0, -3]), Ok(true), "{text}");
    }
    assert_eq!(read("n*n*n > 0").unwrap().holds(&[i64::MAX]), Err(Limit::Overflow));
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (text, expected) in [
        ("", "expected a number, a name or `(` (column 1)"),
        ("R1 ≤ R3", "no `R3` (column 6)"),
        ("(R1 + n mod 2 = 0", "expected `)` (column 18)"),
        ("R1 = 99999999999999999999", "the limit on a number is 1000000000000 (column 6)"),
        ("R1", "expected a condition, such as a comparison, but this is a number (column 1)"),
        (
            "n = 1 -> R1",
            "expected a condition, such as a comparison, but this is a number (column 10)",
        ),
        ("1 <= R1 <= n", "comparisons do not chain; join them with `/\\` (column 9)"),
        ("R1 <= n / 2", "`/` does not give a whole number; write `div` (column 9)"),
        ("R1 <= 0.5*n", "unexpected `.`; all numbers are whole (column 8)"),
        ("2 R1 <= n", "expected an operator or the end (column 3)"),
        ("sqrt(n) >= 1", "`sqrt` is no function"),
        ("if n = 1 then 1 else 2 >= 1", "expected `endif` (column 28)"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn deep_and_long_statements_are_refused_at_their_limits() {
    let deep = 10 * MAX_NESTING;
    for start in ["(", "-", "not ", "n div ", "n = 1 -> ", "abs(", "not n + "] {
        let error = read(&(start.repeat(deep) + "n = 1")).unwrap_err();
        assert!(error.contains("the limit is 100 levels"), "{error}");
    }
    let sum = |terms| "n - ".repeat(terms) + "n < 0";
    assert_eq!(read(&sum(MAX_CHARACTERS / 5)).unwrap().holds(&[1]), Ok(true));
    assert!(read(&sum(MAX_CHARACTERS)).unwrap_err().contains("the limit is 20000"));
}
