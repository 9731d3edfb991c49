//! The reader on files as people save them, on mistakes, and on damaged input.

use super::*;

/// The values in `text`, read with options such as `column=load,step=5`.
fn values(text: impl AsRef<[u8]>, options: &str) -> Result<Vec<Decimal>> {
    let option = |key: &str| options.split(',').find_map(|option| option.strip_prefix(key));
    let format = Format {
        column: option("column=").map(String::from),
        delimiter: option("delimiter=").map(|text| text.as_bytes()[0]),
        mark: option("decimal=")
            .map(|mark| if mark == "comma" { Mark::Comma } else { Mark::Point }),
        step: option("step=").map(number),
        ..Format::default()
    };
    let mut values = Vec::new();
    let keep = |value, _| {
        values.push(value);
        Ok(())
    };
    read(text.as_ref(), &format, keep).map(|_| values)
}

fn number(text: &str) -> Decimal {
    Decimal::parse(text, Mark::Point).unwrap()
}

/// A file, the options, and its values.
const GOOD: &[(&str, &str, &str)] = &[
    ("7", "", "7"),
    ("1\n-2.50\n+3e2\n.5\n−4\n", "", "1 -2.5 300 0.5 -4"),
    ("\n\n1\r\n\r\n  2 \r3\n\u{1a}", "", "1 2 3"),
    ("1,2,3\n", "", "1 2 3"),
    ("1  2 3.5 \n\n", "", "1 2 3.5"),
    ("Readings\n1,5;2;3\n", "", "1.5 2 3"),
    ("Readings,,\n,,\n1,2,3\n", "", "1 2 3"),
    ("A title, with a comma\nload\n1\n2\n", "", "1 2"),
    ("2024 report\nload\n1\n2\n", "", "1 2"),
    ("day,load\nmon,5\n", "", "5"),
    ("day,load\n01.02.2024,5\n,\n2024-02-02 10:30,6\n", "", "5 6"),
    ("Demand,,\n\nday,load,note\nmon,5,\"a, \"\"b\"\"\nc\"\ntue,6\n", "", "5 6"),
    ("Load\nMeter:,12345\nt, LOAD  mw \n1,5\n2,6\n", "column=Load_MW", "5 6"),
    ("Load\nt,load\n1,5\n2,6\n", "column=load", "5 6"),
    ("load,Load\n1,5\n2,6\n", "column=Load", "5 6"),
    ("t,2023,2024\n1,5,7\n2,6,8\n", "column=2024", "7 8"),
    ("t,load\n1,5\n2,6\n", "column=2", "5 6"),
    ("1,2\n2,3\n", "column=2", "2 3"),
    ("t\tload\n1\t5,5\n2\t6\n", "column=load", "5.5 6"),
    ("t   load\n1   5\n2   6\n", "column=load", "5 6"),
    ("sep=;\nt;load\n1;1.234\n2;2,5\n3;1 000,25\n", "column=load", "1234 2.5 1000.25"),
    ("t;load\n1;1,234\n", "column=load", "1.234"),
    ("t;load\n1;1.234\n2;0.5\n", "column=load", "1.234 0.5"),
    ("t,load\n1,\"1,234\"\n2,\"1,234.5\"\n", "column=load", "1234 1234.5"),
    ("load\n1,5\n2\n2,25\n", "", "1.5 2 2.25"),
    ("load\n1,5\n2,5\n", "column=load", "1.5 2.5"),
    ("\"1,5\"\n\"2,5\"\n", "", "1.5 2.5"),
    ("1,5\n2,5\n", "decimal=comma", "1.5 2.5"),
    ("1:5\n2:6\n", "column=2,delimiter=:", "5 6"),
    ("124.9 125 -125 374 1e-60", "step=250", "0 250 -250 250 0"),
    ("0.15 0.25 0.349 2.675", "step=0.1", "0.2 0.3 0.3 2.7"),
];

#[test]
fn files_read_as_people_mean_them() {
    for (text, options, expected) in GOOD {
        let found = values(text, options).unwrap_or_else(|error| panic!("{text:?}: {error:#}"));
        assert_eq!(found, expected.split(' ').map(number).collect::<Vec<_>>(), "{text:?}");
    }
}

#[test]
fn what_is_missing_or_ambiguous_gets_its_line_and_its_reason() {
    for (text, options, reason) in [
        ("", "", "it holds no values"),
        ("t,load\n", "column=load", "it holds no values"),
        ("load\n", "", "line 1: `load` is not a number"),
        ("NaN\n1\n2\n", "", "line 1: `NaN` stands for a missing"),
        ("load\r#N/A\r1\r", "", "line 2: `#N/A` stands for a missing"),
        ("load\n\"\"\n1\n", "", "line 2: the value is missing"),
        ("1\n-inf\n", "", "line 2: `-inf` stands for a missing"),
        ("1x\n2\n3\n", "", "line 1: `1x` is not a number"),
        ("load\nabout 5\n6\n", "", "line 2: `about 5` is not a number; if it is the header"),
        ("1,2,\n", "", "line 1: the row ends with a delimiter"),
        ("1,2,,4", "", "line 1, value 3: the value is missing"),
        ("day,load\nmon,\ntue,5\n", "", "line 2: the value is missing"),
        ("mon,\ntue,5\nwed,6\n", "", "line 1: the value is missing"),
        ("day,load\nmon,high\ntue,5\n", "", "line 2: `high` is not a number"),
        ("t,load\n1,5\n2\n3,6\n", "column=load", "line 3: the value is missing"),
        ("t,load\n1,5\n2,6,5\n", "column=load", "line 3: it has more fields than the 2"),
        ("day,load\nmon,5\nTotal,5\n", "", "line 3: `Total` starts a summary"),
        ("t,load,note\n1,5,\"a\n2,6,b\n", "column=load", "line 2: a quote opens here"),
        ("t,load\n1,5\n2,6\n", "", "line 1: the columns `t`, `load` may each be the series"),
        ("t,load\n1,5 MW\n2,6 MW\n", "", "the columns `t`, `load` may each be the series"),
        ("t,load\n1,5\n", "column=lod", "line 1: no column is called `lod`; the header has `t`"),
        ("1,5\n2,6\n", "column=load", "no header names a column `load`"),
        ("Load,LOAD\n1,5\n", "column=load", "line 1: `load` names the columns 1, 2"),
        ("1,5\n2,5\n", "", "line 1: `1,5` may be one number or several columns"),
        ("t;load\n1;5\n2;1.234\n", "column=load", "line 3: `1.234` may be a decimal or"),
        ("t\tload\n1\t1,234\n", "column=load", "line 2: `1,234` may be a decimal or"),
        ("1.5;2,5", "", "value 2: `2,5` has a decimal comma, but the series has decimal points"),
        ("1\n1e9999999\n", "", "line 2: `1e9999999` has an exponent past the limit"),
        ("1.000000000000000000000000000000000000001", "", "more than 38 significant digits"),
        ("1e50", "step=3", "times the last digit of the step"),
    ] {
        let error = format!("{:#}", values(text, options).expect_err(text));
        assert!(error.contains(reason), "{text:?}: {error}");
    }
}

#[test]
fn decimals_compare_and_round_as_exact_integers_do() {
    assert!(number("9007199254740993") > number("9007199254740992"));
    assert!(number("0.30000000000000000001") > number("0.3"));
    assert!(number("-1e900") < number("-9e899") && number("1e-900") > number("-0"));
    let mut random = fastrand::Rng::with_seed(3);
    let mut draw = |least: i64| {
        let (digits, exponent) = (random.i64(least..300), random.u32(0..5));
        (digits * 10i64.pow(exponent), number(&format!("{digits}e{}", exponent as i32 - 3)))
    };
    for _ in 0..20_000 {
        let ((a, x), (b, y), (size, step)) = (draw(-300), draw(-300), draw(1));
        assert_eq!((x.cmp(&y), x == y), (a.cmp(&b), a == b), "{a} {b}");
        let nearest = a.signum() * ((2 * a.abs() + size) / (2 * size)) * size;
        assert_eq!(x.round(step), Ok(number(&format!("{nearest}e-3"))), "{a} {size}");
    }
}

#[test]
fn damaged_input_gives_values_or_an_error_and_never_a_panic() {
    const PIECES: &[u8] = b"\",;\t \r\n.-+eE0159\0\xff\xe2|#";
    let mut random = fastrand::Rng::with_seed(4);
    let (mut read, mut refused) = (0, 0);
    for _ in 0..30_000 {
        let mut bytes = random.choice(GOOD).unwrap().0.as_bytes().to_vec();
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..=bytes.len());
            let end = bytes.len().min(start + random.usize(..4));
            let count = random.choice([0, 1, 1, 2, 45]).unwrap();
            let piece = *random.choice(PIECES).unwrap();
            bytes.splice(start..end, std::iter::repeat_n(piece, count));
        }
        match values(&bytes, random.choice(GOOD).unwrap().1) {
            Ok(values) => {
                assert!((1..=bytes.len()).contains(&values.len()), "{bytes:?}");
                read += 1;
            }
            Err(error) => {
                assert!(format!("{error:#}").len() < 2_000, "{bytes:?}");
                refused += 1;
            }
        }
    }
    assert!(read > 1_000 && refused > 1_000, "{read} read and {refused} refused");
}

#[test]
fn an_endless_field_is_refused_at_its_limit() {
    let format = Format::default();
    let endless = b"1\n2\n\"".chain(std::io::repeat(b'7'));
    let error = read(endless, &format, |_, _| Ok(())).unwrap_err().to_string();
    assert!(error.contains("line 3: a field is past the limit of 1048576 bytes"), "{error}");
}
