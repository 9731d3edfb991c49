//! Series files, and the targets of `generate`.

use std::io::Cursor;

use anyhow::Result;

use super::{Case, Fuzzer};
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
