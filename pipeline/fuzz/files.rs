//! Series files, and the targets of `generate`.

use std::io::Cursor;

use anyhow::Result;
use serde_json::Value;

use super::{Case, Fuzzer};
use crate::commands::generate::file;
use crate::config::{Config, GivenArgs};
use crate::series::tests::cases::{BAD, GOOD, NOTES};
use crate::series::tests::format_of;
use crate::series::{self, Decimal};

/// The values in `bytes` with their lines, and what is said of them.
fn read(bytes: &[u8], options: &str) -> Result<(Vec<(Decimal, u64)>, String)> {
    let (input, mut values) = (crate::input::decode(Cursor::new(bytes.to_vec()))?, Vec::new());
    let report = series::read(input, &format_of(options), |value, line| {
        values.push((value, line));
        Ok(())
    })?;
    Ok((values, report.to_string()))
}

#[test]
fn fuzz_series() {
    let files = [GOOD, BAD, NOTES].concat();
    let mut corpus = Vec::new();
    for (index, (text, ..)) in files.iter().enumerate() {
        // Each file is read with its own options, and with those of another.
        corpus.extend([index, index * 7 % files.len()].map(|options| Case::new(options, *text)));
    }
    let dictionary: [&[u8]; 26] = [
        b",",
        b";",
        b"\t",
        b"|",
        b" ",
        b"  ",
        b"\"",
        b"\n",
        b"\r",
        b"\n\n",
        b".",
        b"-",
        b":",
        b"e",
        b"#",
        b"[",
        b"]",
        b"NaN",
        b"Total",
        b"2024-01-02",
        b"Mar",
        b"|---|\n",
        b"sep=",
        b"\0",
        b"\xff\xfe",
        b"\xe2\x88\x92",
    ];
    Fuzzer { corpus, dictionary: &dictionary, rounds: 10_000 }.run(|case| {
        let options = files[case.setting].1;
        let (mut values, report) = read(&case.bytes, options)?;
        assert!(report.starts_with(&format!("Read {} value", values.len())), "{report}");
        if case.bytes.is_ascii() && !case.bytes.iter().any(|byte| b"\r\0".contains(byte)) {
            let from_windows = read(case.text().replace('\n', "\r\n").as_bytes(), options);
            assert_eq!(from_windows.ok().map(|read| read.0).as_ref(), Some(&values), "with CRLF");
        }
        if options.contains("reverse") {
            values.reverse();
        }
        assert!(values.is_sorted_by_key(|(_, line)| *line), "the lines are out of order");
        Ok(report)
    });
}

#[test]
fn fuzz_targets() {
    let corpus = [
        r#"{"nb_peak": 2, "nb_valley": [1, 3], "nb_steady": "4..", "nb_zigzag": null}"#,
        r#"[{"start": 1, "length": 12, "results": {"nb_peak": 1.0}},
            {"results": {"nb_peak": "0..2", "nb_gorge": -1}, "length": 12, "start": 7, "by": []}]"#,
    ];
    let dictionary = r#"{ } [ ] , : " .. - . e null \u0000 "start": "length": "results": "nb_peak":
        "max_width_peak": 1000000 9223372036854775807 1e18"#;
    let dictionary: Vec<&[u8]> = dictionary.split_whitespace().map(str::as_bytes).collect();
    let config = Config::load(None, &GivenArgs::default()).unwrap();
    let corpus = corpus.map(|text| Case::new(0, text)).to_vec();
    Fuzzer { corpus, dictionary: &dictionary, rounds: 10_000 }.run(|case| {
        let targets = file::parse("targets.json".into(), &case.text(), &config)?;
        let length = targets.end.unwrap_or(1);
        let wishes = targets.wishes(length).expect("the last segment ends the series");

        // Each target is a member of the file, as a plain JSON parser reads it.
        let plain: Value = serde_json::from_str(&case.text()).unwrap_or_default();
        for wish in &wishes {
            assert!(config.named(&wish.name).is_ok() && !wish.range.is_empty(), "{wish:?}");
            let holds_it = |segment: &Value| {
                let number = |key: &str| segment[key].as_f64().unwrap() as usize;
                let first = number("start") - 1;
                wish.places == Some(first..first + number("length"))
                    && !segment["results"][&wish.name].is_null()
            };
            match &plain {
                Value::Array(segments) => assert!(segments.iter().any(holds_it), "{wish:?}"),
                Value::Object(results) => assert!(results.contains_key(&wish.name), "{wish:?}"),
                // A member that is ignored may hold a number that no parser can store.
                _ => {}
            }
        }
        Ok("target ".repeat(wishes.len()))
    });
}
