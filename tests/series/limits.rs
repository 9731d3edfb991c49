//! Exact numbers, encodings, and files that are long or have no end.

use std::io::{Cursor, Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use tsinv::internal::input;
use tsinv::internal::series::{Options, read_text};

use crate::{number, read};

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
        let (found, _) = read(&vec![cell; 100_000].join(between), "").unwrap();
        assert!(found == vec!["1.5"; 100_000].join(" "), "{cell}{between}");
    }
    // A gap comes before the first cut, at it, and after it.
    for count in (32_766..32_771).chain(65_534..65_539) {
        let error = read(&format!("{},1", "1,".repeat(count)), "").unwrap_err().to_string();
        assert!(error.contains(&format!("value {}: the value is missing", count + 1)), "{error}");
    }
}

#[test]
fn rows_after_the_sample_are_read_like_those_in_it() {
    let values: Vec<String> = (0..30_000).map(|place| (place * 7 % 11).to_string()).collect();
    let each = |row: fn(usize, &str) -> String, between| {
        Vec::from_iter(values.iter().enumerate().map(|(place, value)| row(place, value)))
            .join(between)
    };
    let objects = |between| each(|t, v| format!(r#"{{"t": {t}, "v": {v}}}"#), between);
    for text in [
        format!("t,v\n{}\nTotal,1\n", each(|t, v| format!("{t},{v}"), "\n")),
        format!("[{}]", objects(",\n")),
        format!(r#"{{"data": [{}]}}"#, objects(",")),
        objects("\n"),
    ] {
        assert!(read(&text, "column=v").unwrap().0 == values.join(" "), "{}", &text[..20]);
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    for first in ["é", "Ł", "Нагрузка", "上海の電力需要", "😀", "\u{100}", "\u{8b1f}", "7"]
    {
        let text = format!("{first}\n1\n3\n");
        for written in [text.clone(), format!("\u{feff}{text}"), text.replace('\n', "\r")] {
            let utf16 =
                |order: fn(u16) -> [u8; 2]| written.encode_utf16().flat_map(order).collect();
            for bytes in
                [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), written.clone().into_bytes()]
            {
                let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
                packer.write_all(&bytes).unwrap();
                assert_eq!(decoded(packer.finish().unwrap()).unwrap(), text);
                assert_eq!(decoded(bytes).unwrap(), text);
            }
        }
    }
    assert_eq!(decoded(b"\xe9\r\n1".into()).unwrap(), "é\n1");
    assert_eq!(decoded(b"a\0,1\nb,2\nc,3\n".into()).unwrap(), "a\0,1\nb,2\nc,3\n");
    let cut_short = decoded(b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x33".into());
    assert!(cut_short.is_err_and(|error| error.is::<std::io::Error>()));
}

fn decoded(bytes: Vec<u8>) -> anyhow::Result<String> {
    input::read_whole(input::decode(Cursor::new(bytes))?)
}

#[test]
fn endless_input_is_refused_at_a_limit() {
    for (start, byte, reason) in [
        ("1\n2\n\"", b'\n', "line 3: the row is past the limit of 4194304 bytes; is a quote"),
        ("1\n2\n", b'7', "line 3: the row is past the limit of 4194304 bytes"),
        ("[1, \"", b'7', "an element is past the limit of 1048576 bytes"),
    ] {
        let endless = start.as_bytes().chain(std::io::repeat(byte));
        let error =
            format!("{:#}", read_text(endless, &Options::default(), |_, _| Ok(())).unwrap_err());
        assert!(error.contains(reason), "{error}");
    }
}
