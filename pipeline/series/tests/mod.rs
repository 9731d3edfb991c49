//! The reader on files as people save them, and on mistakes.

pub mod cases;

use self::cases::{BAD, GOOD, NOTES, TIMES};
use super::*;

/// The format for options such as `column=load,step=5`.
pub fn format_of(options: &str) -> Format {
    let option = |key: &str| options.split(',').find_map(|option| option.strip_prefix(key));
    let mark = |name| if name == "comma" { Mark::Comma } else { Mark::Point };
    Format {
        column: option("column=").map(String::from),
        delimiter: option("delimiter=").map(|text| text.as_bytes()[0]),
        mark: option("decimal=").map(mark),
        step: option("step=").map(number),
        names: option("names=").iter().flat_map(|all| all.split('/')).map(String::from).collect(),
        header: option("header=").map(|answer| answer == "yes"),
        lines: option("lines=").map(|text| text.parse().unwrap()).unwrap_or_default(),
        reverse: option("reverse=").is_some(),
    }
}

/// The values in `text`, and what is said of them after the first line.
fn values(text: &str, options: &str) -> Result<(Vec<Decimal>, String)> {
    let mut values = Vec::new();
    let report = read(text.as_bytes(), &format_of(options), |value, _| {
        values.push(value);
        Ok(())
    })?;
    Ok((values, report.to_string().lines().skip(1).collect::<Vec<_>>().join("\n")))
}

fn number(text: &str) -> Decimal {
    Decimal::parse(text, Mark::Point).unwrap()
}

/// Asserts that what comes of each of `cases` is `right` for what it expects, and lists all others.
#[track_caller]
fn check(
    cases: &[(&str, &str, &str)],
    right: impl Fn(&Result<(Vec<Decimal>, String)>, &str) -> bool,
) {
    let mut wrong = String::new();
    for (text, options, expected) in cases {
        let found = values(text, options);
        if !right(&found, expected) {
            let found =
                found.map(|(values, notes)| (values.len(), notes)).map_err(|e| format!("{e:#}"));
            wrong += &format!("{text:?} {options}: {found:?}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn files_read_as_people_mean_them() {
    check(GOOD, |found, expected| {
        found.as_ref().is_ok_and(|(values, _)| expected.split(' ').map(number).eq(values.clone()))
    });
}

#[test]
fn what_is_missing_or_ambiguous_gets_its_line_and_its_reason() {
    check(BAD, |found, reason| found.as_ref().is_err_and(|e| format!("{e:#}").contains(reason)));
}

#[test]
fn what_is_left_out_or_doubted_is_said() {
    check(NOTES, |found, expected| found.as_ref().is_ok_and(|(_, notes)| notes == expected));
}

#[test]
fn times_that_run_backwards_get_a_warning() {
    for times in TIMES {
        let mut rows: Vec<String> = times.iter().map(|time| format!("{time},5\n")).collect();
        let notes = |rows: &[String], options| values(&rows.concat(), options).unwrap().1;
        assert_eq!(notes(&rows, "column=2"), "", "{times:?}");
        rows.reverse();
        assert!(notes(&rows, "column=2").contains("backwards; give `--reverse`"), "{times:?}");
        assert_eq!(notes(&rows, "column=2,reverse=yes"), "", "{times:?}");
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
fn a_long_row_is_read_in_pieces_and_loses_nothing() {
    for (cell, between) in [("1.5", ","), ("\"1,5\"", ","), ("1,5", "; "), ("1.5", "  ")] {
        let (found, _) = values(&vec![cell; 100_000].join(between), "").unwrap();
        assert!(found == vec![number("1.5"); 100_000], "{cell}{between}");
    }
    // The last delimiter comes before the first cut, at it, and after it.
    for count in 32_767..32_771 {
        let error = values(&"1,".repeat(count), "").unwrap_err().to_string();
        assert!(error.contains("the row ends with a delimiter"), "{count}: {error}");
    }
}

#[test]
fn endless_input_is_refused_at_a_limit() {
    for (start, byte, reason) in [
        ("1\n2\n\"", b'\n', "line 3: the row is past the limit of 4194304 bytes; is a quote"),
        ("1\n2\n", b'7', "line 3: the row is past the limit of 4194304 bytes"),
        ("[1, \"", b'7', "an element is past the limit of 1048576 bytes"),
    ] {
        let endless = start.as_bytes().chain(std::io::repeat(byte));
        let error = format!("{:#}", read(endless, &Format::default(), |_, _| Ok(())).unwrap_err());
        assert!(error.contains(reason), "{error}");
    }
}
