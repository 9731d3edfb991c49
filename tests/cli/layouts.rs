//! `tsinv eval` on files as people and programs write them: fixed cases, and one series in many
//! random layouts.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Output, Scratch, tsinv};

/// Together with the segments, these show every comparison of the series.
const PROBE: [&str; 5] = ["--only", "nb_increasing,nb_decreasing", "--segments", "2:1", "--json"];

/// Asserts that `output` comes from a series with the length and the shape of `series`.
#[track_caller]
fn assert_reads(output: &Output, series: &[i64], context: &str) {
    let segment = |(start, pair): (u64, &[i64])| {
        let (falls, rises) = (u8::from(pair[0] > pair[1]), u8::from(pair[0] < pair[1]));
        let results = json!({"nb_decreasing": falls, "nb_increasing": rises});
        json!({"start": start, "length": 2, "results": results})
    };
    assert_eq!(output.code, Some(0), "{context}\n{}", output.stderr);
    let expected = Value::from_iter((1..).zip(series.windows(2)).map(segment));
    assert_eq!(output.json(), expected, "{context}\n{}", output.stderr);
}

fn fixture(name: &str, options: &[&str]) -> Output {
    tsinv([&["eval", &format!("tests/fixtures/series/{name}")], &PROBE[..], options].concat())
}

#[test]
fn files_that_mislead_line_by_line_are_read_rightly() {
    let (load, none): (&[&str], &[&str]) = (&["--column", "load"], &[]);
    for (name, options, series, said) in [
        ("r-write-csv.csv", none, &[5, 7, 3][..], "3 values from the column `x`"),
        ("pandas-series.csv", none, &[5, 3, 1], "Line 1 is taken for the header"),
        ("average-footer.csv", none, &[1, 2, 6], "Left out line 5, below the values: `Average 3`"),
        ("source-footer.csv", none, &[1, 3, 2], "Left out line 6, below the values: `Source: grid"),
        ("units-row.csv", load, &[1, 3, 2], "Left out line 2, under the header: `UTC MW`"),
        ("array.json", none, &[1, 3, 2, 5, 4], "5 values from a JSON array"),
        ("year-header.csv", none, &[5, 7, 3], "from the column `2023`, lines 2 to 4"),
        ("year-header.csv", &["--header"], &[5, 7, 3], "from the column `2023`"),
        ("year-header.csv", &["--no-header"], &[2023, 5, 7, 3], "with no header, lines 1 to 4"),
        ("descending.csv", none, &[3, 2, 1], "warning: the times run backwards; give `--reverse`"),
        ("descending.csv", &["--reverse"], &[1, 2, 3], "lines 2 to 4, in reverse"),
        ("average-footer.csv", &["--lines", "3..5"], &[2, 6, 3], "lines 3 to 5"),
    ] {
        assert_reads(&fixture(name, options).says(said), series, name);
    }
    fixture("short-row.txt", &["--column", "temp"]).exits(2).says("line 3: it has only 2 of");
}

/// The label of the row at an index, in some ways that labels are written.
const LABELS: [fn(usize) -> String; 8] = [
    |i| format!("2024-01-{:02}", i + 1),
    |i| format!("{:02}.03.2024", i + 1),
    |i| format!("2024-01-31T{i:02}:00:00Z"),
    |i| format!("1/5/2024 {}:30", i + 1),
    |i| format!("{i:02}:00"),
    |i| (i + 1).to_string(),
    |i| format!("Week {}", i + 1),
    |i| ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][i % 7].into(),
];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// The rows of a table whose column `load` holds tenths of `series`, with units and summaries.
fn table(series: &[i64], mark: &str, random: &mut Rng) -> Vec<Vec<String>> {
    let tenths = |value: i64| format!("{:.1}", value as f64 / 10.0).replace('.', mark);
    let (label, has_temperature) = (pick(random, &LABELS), random.bool());
    let row = |label: &str, temperature: &str, load: &str| -> Vec<String> {
        let cells = [Some(label), has_temperature.then_some(temperature), Some(load)];
        cells.into_iter().flatten().map(String::from).collect()
    };
    let mut rows = vec![row(pick(random, &["time", "Zeitpunkt", ""]), "temp", "load")];
    if random.bool() {
        rows.push(row(pick(random, &["UTC", "", "[h]"]), "°C", pick(random, &["MW", "[kWh]"])));
    }
    for (index, &value) in series.iter().enumerate() {
        rows.push(row(&label(index), &tenths(random.i64(-50..300)), &tenths(value)));
    }
    for _ in 0..random.usize(..4) {
        let name = pick(random, &["Total", "Mittelwert", "moyenne", "合计", "Std. dev.", "Max"]);
        rows.push(row(name, pick(random, &["", "12"]), &tenths(random.i64(0..999))));
    }
    rows
}

/// A file with `series` in its column `load`.
fn file(series: &[i64], random: &mut Rng) -> String {
    let between = pick(random, &[",", ", ", ";", "\t", " | "]);
    let mark = if between.starts_with(',') { "." } else { pick(random, &[".", ","]) };
    let quote = pick(random, &["", "", "\""]);
    let is_markdown = between == " | ";
    let line = |cells: &Vec<String>| match is_markdown {
        true => format!("| {} |", cells.join(between)),
        false => format!("{quote}{}{quote}", cells.join(&format!("{quote}{between}{quote}"))),
    };
    let rows = table(series, mark, random);
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    if is_markdown {
        lines.insert(1, format!("|{}", "--:|".repeat(rows[0].len())));
    }
    let above = pick(random, &["", "Demand 2024\n", "Demand, by hour\n\n", "# Meter: 17\n\n"]);
    let below = pick(random, &["", "\n", "\n\nSource: grid, 2024\n", "\n* provisional\n\n"]);
    let text = format!("{above}{}{below}", lines.join("\n"));
    text.replace('\n', pick(random, &["\n", "\r\n", "\r"]))
}

fn encoded(text: &str, random: &mut Rng) -> Vec<u8> {
    let text = format!("{}{text}", pick(random, &["", "\u{feff}"]));
    match random.usize(..4) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    }
}

#[test]
fn one_series_reads_the_same_in_every_layout() {
    let (scratch, mut random) = (Scratch::new(), Rng::with_seed(16));
    for _ in 0..500 {
        let series: Vec<i64> = (0..random.usize(3..20)).map(|_| random.i64(-20..60)).collect();
        let text = file(&series, &mut random);
        let path = scratch.write("series.txt", encoded(&text, &mut random));
        let column = pick(&mut random, &["load", "LOAD"]);
        let output =
            tsinv([&["eval", path.to_str().unwrap(), "--column", column], &PROBE[..]].concat());
        assert_reads(&output, &series, &format!("{text:?}"));
        assert!(!output.stderr.contains("warning"), "{text:?}\n{}", output.stderr);
    }
}
